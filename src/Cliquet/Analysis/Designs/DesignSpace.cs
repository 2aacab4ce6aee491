using Cliquet.Simulation;
using Cliquet.Simulation.Sharing;
using Cliquet.Valuation;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Analysis.Designs;

/// <summary>The jobs that differ from one job in a few numbers. They share its seed, and so its random numbers.</summary>
/// <param name="JobAt">The job of a design. It refuses one that no job could have.</param>
/// <param name="Valuation">Values a job, at best with one <see cref="Valuer"/> that reuses scenarios.</param>
internal sealed record DesignSpace(Func<Design, ValuationJob> JobAt, Func<ValuationJob, ValuationResult> Valuation)
{
    private const long TrialPaths = 256;

    public SearchProgress Progress { get; init; } = new(null);

    /// <summary>If set, a sweep shares out its points through it.</summary>
    public Ledger? Ledger { get; init; }

    /// <summary>Whether a fault is that of one design, so that others may still have a value.</summary>
    public static bool RulesOut(Exception fault) => fault is InputException or ValuationException;

    public static string CauseOf(Exception fault) => (fault as InputException)?.Cause ?? ((ValuationException)fault).Cause;

    public ValuationResult Results(Design design) => Value(JobAt(design));

    public Sampled Result(Design design, string name) => Find(Value(JobAt(design) with { Only = name }), name);

    /// <summary>By how much the target's result exceeds its level.</summary>
    public Sampled Gap(Design design, Target target)
    {
        ValuationJob job = JobAt(design);
        Sampled Named(string name) => Find(Value(job with { Only = name }), name);
        return Named(target.Result) - (target.Name is not { } name ? target.Number : ParameterValue(job, name) is { } level ? level : Named(name));
    }

    /// <summary>Under a tolerance each design would choose its own paths, and a result would jump between them. This keeps those of one design.</summary>
    public DesignSpace OnPathsOf(Design design)
    {
        ValuationJob job = JobAt(design);
        if (job.Simulation.Tolerance is null)
        {
            return this;
        }

        long paths = Math.Max(Value(job).Paths, 1);
        return this with { Valuation = each => Valuation(each with { Simulation = each.Simulation with { Tolerance = null, Paths = paths } }) };
    }

    /// <summary>Refuses a result that the job does not have, before a search takes that for the fault of one design after another.</summary>
    public void CheckResult(Design design, string name)
    {
        ValuationJob job = JobAt(design);
        bool isKnown = job.Product.Graph.Results.Any(result => result.Name == name && result.Steps is null)
            || (job.Surrender is not null && name is SurrenderValuation.OptionName or SurrenderValuation.TotalName)
            || (job.Customer is not null && name is CustomerValue.Name);
        if (!isKnown)
        {
            _ = Valuation(job with { Only = name, Simulation = job.Simulation with { Tolerance = null, Paths = TrialPaths } });
        }
    }

    /// <inheritdoc cref="CheckResult"/>
    public void CheckTarget(Design design, Target target)
    {
        CheckResult(design, target.Result);
        if (target.Name is { } name && ParameterValue(JobAt(design), name) is null)
        {
            CheckResult(design, name);
        }
    }

    // Null if the name is to be looked for among the results.
    private static double? ParameterValue(ValuationJob job, string name)
    {
        if (job.Product.ResultNames.Contains(name) || job.Product.Parameters.FirstOrDefault(parameter => parameter.Name == name) is not { } parameter)
        {
            return null;
        }

        string advice = $"Give the target as a number, or add `result {name}` to the product.";
        if (job.Portfolio is not null)
        {
            throw new InputException($"a portfolio's results are totals, but `{name}` is a parameter of one policy. {advice}");
        }

        return job.Parameters.TryGetValue(name, out double given)
            ? given
            : parameter.Default ?? throw new InputException($"the product works out `{name}` but does not report it. {advice}");
    }

    private static Sampled Find(ValuationResult results, string name) =>
        results.Sampled.FirstOrDefault(each => each.Result.Name == name)?.Single
            ?? throw new ValuationException($"there is no result {Wording.Quote(name)} here.");

    private ValuationResult Value(ValuationJob job)
    {
        ValuationResult result = Valuation(job);
        Progress.CountValuation();
        return result;
    }
}
