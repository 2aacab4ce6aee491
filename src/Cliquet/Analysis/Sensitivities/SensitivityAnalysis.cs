using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>A result's derivative by one input, and whether it came from the reverse sweep or from differences.</summary>
internal sealed record Sensitivity(RiskInput Input, Sampled Derivative, bool IsReverse);

/// <summary>A result with all its derivatives.</summary>
internal sealed record SensitivityOutcome(Figure Target, IReadOnlyList<Sensitivity> Sensitivities, long Paths, IReadOnlyList<string> Notes);

/// <summary>Differentiates one result of a job by all its continuous inputs: in reverse where that is sound, and else by differences on common paths.</summary>
internal sealed class SensitivityAnalysis(Valuer valuer, CancellationToken cancellation)
{
    public SweepEdition Edition { get; init; } = SweepEdition.Sparse;

    /// <summary>Makes every derivative a central difference, as a check on the reverse sweep.</summary>
    public bool UsesDifferences { get; init; }

    public SensitivityOutcome Run(ValuationJob job, string name, Compounding compounding)
    {
        Portfolio? totalsOnly = job.Portfolio is null ? null : job.Portfolio with { Detail = PortfolioDetail.None, Groups = null };
        job = job with { Only = name, Greeks = AddedResults.GreekNames.Contains(name), Portfolio = totalsOnly };
        string? obstacle = UsesDifferences ? "they were asked for" : Obstacle(job, name);

        // The sweep gives the result too. Before it, a few paths are enough to check the job and to see how much of the curve matters.
        bool isTrial = obstacle is null && Edition >= SweepEdition.Fast && job is { Simulation.Tolerance: null, Market.Scenarios: null };
        (ValuationResult own, double longest) = ValueAndWatchCurve(isTrial ? On(job, PathPlan.Replicates) : job);
        long paths = isTrial && own.Paths > 0 ? PathPlan.InWholeReplicates(job.Simulation.Paths ?? SimulationSettings.DefaultPaths) : own.Paths;
        job = On(job, paths > 0 ? paths : job.Simulation.Paths ?? SimulationSettings.DefaultPaths);
        List<RiskInput> inputs = RiskInputs.Of(job, compounding, longest);

        ReverseOutcome reverse = obstacle is not null ? new ReverseOutcome(obstacle)
            : new ReverseRun(valuer.EngineFor(cancellation), job, own.Portfolio?.Skipped ?? [], Edition)
                .Differentiate(job.Product.Graph.Results.First(result => result.Name == name), inputs, job.Simulation.Paths!.Value);
        own = !isTrial ? own
            : reverse.Target is { } found ? own.With([own.Sampled.First(each => each.Result.Name == name) with { Values = [found] }])
            : valuer.Value(job, cancellation);

        // A jump shows only on the paths that cross it, so there the step must be wide.
        double step = reverse.MayJump || job.Surrender is not null ? 0.1 : 0.01;
        var differences = new CentralDifferences(job, own, name, moved => valuer.Value(moved, cancellation));
        Sensitivity[] all = [.. inputs.Select(input =>
            reverse.Derivatives.TryGetValue(input, out Sampled? derivative) ? new Sensitivity(input, derivative, IsReverse: true)
            : differences.By(input, step * input.Move) is { } difference ? new Sensitivity(input, difference, IsReverse: false)
            : null).OfType<Sensitivity>()];
        all = Array.FindAll(all, each => each.Input.Maturity is null || !differences.IsCurveLeftOut);
        return new SensitivityOutcome(
            own.Figures.First(figure => figure.Name == name), all, paths, [.. own.Notes, .. differences.Notes, MethodNote(reverse.Obstacle, all)]);
    }

    private static ValuationJob On(ValuationJob job, long paths) => job with { Simulation = job.Simulation with { Tolerance = null, Paths = paths } };

    private static string MethodNote(string? obstacle, Sensitivity[] all) =>
        obstacle is not null ? $"The derivatives are central differences on common paths, because {obstacle}."
        : Array.FindAll(all, each => !each.IsReverse) is { Length: > 0 } rest
            ? $"The derivatives come from one reverse sweep along each path, except those by {Wording.List(rest.Select(each => each.Input.Key), "and")}: "
                + "a condition reads them, or a formula changes its form at their value, so they are central differences."
            : "All derivatives come from one reverse sweep along each path.";

    private static string? Obstacle(ValuationJob job, string name)
    {
        ProductGraph product = job.Product.Graph;
        if (job.Portfolio?.Products is not null)
        {
            return "the portfolio has several products";
        }

        if (product.Results.FirstOrDefault(result => result.Name == name) is not { } target)
        {
            return $"`{name}` is no formula of the product";
        }

        WrittenOut.RequireShallow(target);
        var reach = new Reach([target.Formula]);
        bool IsSolved(Parameter parameter) =>
            parameter.Equation is not null && !job.Parameters.ContainsKey(parameter.Name) && reach.Constants.Contains(parameter.Constant);
        return product.Parameters.FirstOrDefault(IsSolved) is { } solved ? $"`{solved.Name}` is solved"
            : reach.First(Operation.ConditionalValue) is not null ? "a conditional value is regressed"
            : !Linearity.IsLinear(target.Formula) ? $"`{name}` is not a plain mean over the paths"
            : null;
    }

    // The valuation itself shows how much of the curve matters.
    private (ValuationResult Result, double Longest) ValueAndWatchCurve(ValuationJob job)
    {
        double longest = 0;
        var gate = new Lock();
        YieldCurve? watched = job.Market.Curve is not { } curve ? null : YieldCurve.FromFormula(curve.Maturities, years =>
        {
            if (years > longest)
            {
                lock (gate)
                {
                    longest = Math.Max(longest, years);
                }
            }

            return curve.LogDiscount(years);
        });
        return (valuer.Value(job with { Market = job.Market with { Curve = watched } }, cancellation), longest);
    }
}
