using System.Collections.Immutable;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Analysis.Stress;

/// <summary>The standard formula's life shocks and their total: Delegated Regulation (EU) 2015/35, articles 136 to 143.</summary>
internal static class LifeModule
{
    /// <summary>The sub-modules. Each takes the worst of the shocks whose names start with its own.</summary>
    public static ImmutableArray<string> Risks { get; } = ["mortality", "longevity", "lapse", "expense", "catastrophe"];

    // Article 136, by row and column in the order of the risks.
    private static ReadOnlySpan<double> Correlations =>
    [
        1, -0.25, 0, 0.25, 0.25,
        -0.25, 1, 0.25, 0.25, 0,
        0, 0.25, 1, 0.5, 0.25,
        0.25, 0.25, 0.5, 1, 0.25,
        0.25, 0, 0.25, 0.25, 1,
    ];

    public static LifeShock[] Shocks(ValuationJob job, LifeAssumptions life)
    {
        const string NoMortality = "no mortality (`stress.mortality`)";
        const string NoLapse = "no lapse rate (`stress.lapse`)";
        return
        [
            Of("mortality", life.Mortality, "+15%", rate => Math.Min(1.15 * rate, 1), NoMortality),

            // A rate of 1 is where a table ends, and the lives that a shock kept beyond it would have no rates.
            Of("longevity", life.Mortality, "−20%", rate => rate < 1 ? 0.8 * rate : rate, NoMortality),
            Of("lapse_up", life.Lapse, "+50%", rate => Math.Min(1.5 * rate, 1), NoLapse),
            Of("lapse_down", life.Lapse, "−50%", rate => rate - Math.Min(0.5 * rate, 0.2), NoLapse),
            Of("lapse_mass", life.MassLapse, "40%", share => share + (0.4 * (1 - share)), "no parameter for surrender today (`stress.mass_lapse`)"),
            Expense(life),
            Catastrophe(job, life, NoMortality),
        ];
    }

    /// <summary>√(Σ ρᵢⱼ lossᵢ lossⱼ), with the losses in the order of <see cref="Risks"/>.</summary>
    public static Sampled Total(IReadOnlyList<Sampled> losses)
    {
        Sampled sum = 0;
        for (int i = 0; i < Correlations.Length; i++)
        {
            sum += Correlations[i] * losses[i / Risks.Length] * losses[i % Risks.Length];
        }

        return Sampled.Sqrt(sum);
    }

    private static LifeShock Of(string name, ImmutableArray<string> assumptions, string size, Func<double, double> shock, string whyNot)
    {
        string description = assumptions.IsEmpty ? whyNot : $"{string.Join(", ", assumptions)} {size}";
        return new LifeShock(name, description, [.. assumptions.Select(each => new AssumptionChange(each, shock))]);
    }

    private static LifeShock Expense(LifeAssumptions life)
    {
        LifeShock level = Of("expense", life.Expenses, "+10%", amount => 1.1 * amount, "no expenses (`stress.expenses`)");
        LifeShock growth = Of("expense", life.Inflation, "+1 point", rate => rate + 0.01, "no inflation to raise (`stress.inflation`)");
        return life.Expenses.IsEmpty
            ? level
            : new LifeShock("expense", $"{level.Description}; {growth.Description}", [.. level.Changes, .. growth.Changes]) { IsForAll = true };
    }

    private static LifeShock Catastrophe(ValuationJob job, LifeAssumptions life, string noMortality)
    {
        const string Name = "catastrophe";
        if (life.Mortality.FirstOrDefault(name => !AssumptionChange.IsTable(job, name)) is { } parameter)
        {
            return new LifeShock(Name, $"`{parameter}` is no table, so it cannot change for one year", []);
        }

        LifeShock shock = Of(Name, life.Mortality, "+0.15 points for a year", rate => Math.Min(rate + 0.0015, 1), noMortality);
        return life.Age is null && !life.Mortality.IsEmpty
            ? new LifeShock(Name, "no age today (`stress.age`)", [])
            : shock with { Changes = [.. shock.Changes.Select(change => change with { FirstYearAge = life.Age })] };
    }
}

/// <summary>A life shock as it acts on one job.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Description">What it changes, or why it does not apply.</param>
/// <param name="Changes">None if it does not apply.</param>
internal sealed record LifeShock(string Name, string Description, ImmutableArray<AssumptionChange> Changes)
{
    /// <summary>Whether it acts on all policies, and not only on those whose liability it raises.</summary>
    public bool IsForAll { get; init; }

    public ValuationJob Apply(ValuationJob job, bool[]? rows) => Changes.Aggregate(job, (shocked, change) => change.Apply(shocked, rows));
}
