using System.Collections.Immutable;
using Cliquet.Analysis.Stress;
using Cliquet.Products;
using Cliquet.Valuation;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>stress</c>. Every shocked job is read at once, so that a fault in the last shows before the first is valued.</summary>
internal static class StressSection
{
    private const int MostShocks = 1000;

    private static readonly string[] Keys = ["shocks", "standard", "result", "mortality", "lapse", "mass_lapse", "expenses", "inflation", "age"];

    /// <param name="reading">The job.</param>
    /// <param name="written">Further shocks from the command line, each <c>KEY=VALUE</c> or <c>NAME:KEY=VALUE</c>.</param>
    public static StressPlan Read(JobReading reading, IEnumerable<string> written)
    {
        ValuationJob job = JobReader.Read(reading);
        Section stress = reading.Root.Subsection("stress").Allow(Keys);
        (string Name, Change Change)[] changes = [.. (stress["shocks"]?.Section().Fields ?? []).SelectMany(InJob), .. written.Select(OnCommandLine)];
        var named = changes.GroupBy(each => each.Name, each => each.Change).ToList();
        bool isStandard = stress.Boolean("standard", named.Count == 0);
        if (named.Count > MostShocks || (named.Count == 0 && !isStandard))
        {
            throw stress.Refuse($"there must be 1 to {Wording.Count(MostShocks)} shocks. Name them under `stress.shocks`, or set `stress.standard: true`.");
        }

        LifeAssumptions life = ReadAssumptions(stress, AssumptionChange.ProductsOf(job));
        var plan = new StressPlan(job)
        {
            Measure = stress["result"]?.Text(),
            Shocks = [.. named.Select(shock => new JobShock(shock.Key, string.Join(", ", shock.Select(change => change.Text)), Shocked(reading, shock)))],
            Interest = isStandard ? [Interest(reading, job, "up"), Interest(reading, job, "down")] : [],
            Life = isStandard ? life : null,
        };
        IEnumerable<string> standardNames = plan.Interest.Select(shock => shock.Name).Concat(LifeModule.Shocks(job, life).Select(shock => shock.Name));
        return isStandard && named.Select(shock => shock.Key).Intersect(standardNames).FirstOrDefault() is { } taken
            ? throw stress.Refuse($"`{taken}` is the name of a standard shock. Give yours another.")
            : plan;
    }

    private static IEnumerable<(string, Change)> InJob(Field shock) => shock is { IsSection: true, IsEmpty: false }
        ? shock.Section().Fields.SelectMany(field => Changes(field, field.Key)).Select(change => (shock.Key, change))
        : throw shock.Refuse($"a shock is a map of job keys to values, such as `{Wording.Printable(shock.Key)}: {{ market.curve.shift: -0.5% }}`.");

    // Nested sections change only the keys that they name. A dotted key takes its value whole, as with --set.
    private static IEnumerable<Change> Changes(Field field, string key)
    {
        if (field.IsSection && !field.Key.Contains('.', StringComparison.Ordinal))
        {
            return field.Section().Fields.SelectMany(inner => Changes(inner, $"{key}.{inner.Key}"));
        }

        static string Written(Field value) =>
            value.IsSection ? $"{{ {string.Join(", ", value.Section().Fields.Select(inner => $"{inner.Key}: {Written(inner)}"))} }}"
            : value.IsList ? $"[{string.Join(", ", value.Texts())}]"
            : value.IsEmpty ? "null"
            : value.Text();

        return [new Change($"{Allowed(key, field.KeyPlace)}={Written(field)}", settings => settings.With(key, field.Setting))];
    }

    private static (string, Change) OnCommandLine(string text)
    {
        int equals = text.IndexOf('=', StringComparison.Ordinal);
        int colon = equals < 0 ? -1 : text.LastIndexOf(':', equals);
        if (equals <= colon + 1 || equals == text.Length - 1 || colon == 0)
        {
            throw new InputException($"--shock takes KEY=VALUE or NAME:KEY=VALUE, such as `low:market.curve.shift=-1%`, but was given {Wording.Quote(text)}.");
        }

        string assignment = text[(colon + 1)..].Trim();
        Allowed(assignment.Split('=')[0].Trim(), new Place("--shock"));
        return (colon < 0 ? assignment : text[..colon].Trim(), new Change(assignment, settings => settings.With(assignment, "--shock")));
    }

    private static string Allowed(string key, Place place) => key.Split('.')[0] is "simulation" or "stress"
        ? throw new InputException($"a shock cannot change {Wording.Quote(key)}: all shocks are valued on the same paths and in the same way.", place)
        : key;

    private static ValuationJob Shocked(JobReading reading, IEnumerable<Change> changes)
    {
        JobReading shocked = JobReader.Open(changes.Aggregate(reading.Settings, (settings, change) => change.Apply(settings)));
        ValuationJob job = JobReader.Read(shocked);
        reading.AddInputsOf(shocked);
        return job;
    }

    private static JobShock Interest(JobReading reading, ValuationJob job, string direction)
    {
        const string Key = "market.curve.shock";
        string name = "interest_" + direction;
        Field? Shock() => reading.Root["market"]!.Section()["curve"]!.Section()["shock"];
        string? whyNot = job.Market.Scenarios is not null ? "imported scenarios have no curve to shock"
            : job.Market.Curve is null ? "the job has no `market.curve`"
            : Shock()?.Choice("up", "down", "none") is "up" or "down" ? "the job's curve is shocked already"
            : null;
        return whyNot is not null
            ? new JobShock(name, whyNot, null)
            : new JobShock(name, $"{Key}={direction}", Shocked(reading, [new Change(name, settings => settings.With(Key, direction, new Place(name)))]));
    }

    private static LifeAssumptions ReadAssumptions(Section stress, ImmutableArray<Product> products)
    {
        var usual = LifeAssumptions.ByName(products);
        string[] settable = LifeAssumptions.Settable(products);
        ImmutableArray<string> Names(string key, ImmutableArray<string> byDefault) => stress[key] is not { } field ? byDefault
            : field.Texts().Except(settable).FirstOrDefault() is not { } unknown ? [.. field.Texts()]
            : throw field.Refuse($"the product has no table or parameter {Wording.Quote(unknown)}.{Wording.DidYouMean(unknown, settable)}");

        return new LifeAssumptions
        {
            Mortality = Names("mortality", usual.Mortality),
            Lapse = Names("lapse", usual.Lapse),
            MassLapse = Names("mass_lapse", usual.MassLapse),
            Expenses = Names("expenses", usual.Expenses),
            Inflation = Names("inflation", usual.Inflation),
            Age = stress["age"] is not { } age ? usual.Age
                : products.Any(product => LifeAssumptions.Has(product, age.Text())) ? age.Text()
                : throw age.Refuse($"the product has no parameter or constant {Wording.Quote(age.Text())}."),
        };
    }

    private sealed record Change(string Text, Func<JobSettings, JobSettings> Apply);
}
