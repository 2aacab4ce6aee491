using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;
using Cliquet.Simulation.Paths;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>What a sweep found, or the reason why there was none.</summary>
internal sealed record ReverseOutcome(string? Obstacle)
{
    /// <summary>Whether the obstacle is one that may make the result jump.</summary>
    public bool MayJump { get; private init; }

    public Dictionary<RiskInput, Sampled> Derivatives { get; init; } = [];

    /// <summary>The result itself, if the sweep has it.</summary>
    public Sampled? Target { get; init; }

    public static ReverseOutcome StoppedAt(Node operation)
    {
        string where = operation.Place is { } place ? $" ({place})" : "";
        return operation.Operation is Operation.Product or Operation.Largest or Operation.Smallest
            ? new ReverseOutcome($"it takes a product, largest or smallest over a range of steps{where}")
            : new ReverseOutcome(operation.Place is null
                ? "the short rate is so volatile that its simulation switches between two forms near zero"
                : $"a condition depends on the path, so the payoff may jump{where}")
            { MayJump = true };
    }
}

/// <summary>Simulates a <see cref="ReverseSweep"/> for a job's contract or portfolio.</summary>
internal sealed class ReverseRun
{
    // A large portfolio is tested for jumps on a share of its paths. Each tests every border, which a difference on all of them does not.
    private const long TestedPolicyPaths = 1 << 22;
    private const int PathsPerTestPath = 16;
    private const int FewestTestPaths = 256;

    // Ties that matter are common, so few paths find them.
    private const long TiePolicyPaths = 1 << 10;
    private const int FewestTiePaths = 32;

    // In units of an input's move: far more than rounding, and too little to move many paths across a kink.
    private const double TieBreak = 1e-6;

    private readonly Engine engine;
    private readonly SweepEdition edition;
    private readonly Contract contract;
    private readonly Rows? rows;
    private readonly IEnumerable<SkippedRow> skipped;

    /// <param name="engine">What simulates.</param>
    /// <param name="job">With one product.</param>
    /// <param name="skipped">The rows of its portfolio that a valuation has left out.</param>
    /// <param name="edition">How to arrange the sweep.</param>
    public ReverseRun(Engine engine, ValuationJob job, IEnumerable<SkippedRow> skipped, SweepEdition edition)
    {
        (this.engine, this.edition, this.skipped) = (engine with { Scenarios = null }, edition, skipped);
        if (job.Portfolio is not null)
        {
            RowFaults faults = new RowFaults(job.Portfolio, engine.Workers).Skipping(skipped);
            var books = new PolicyBooks(job, faults);
            rows = new Rows(books, books.Open()[0], faults);
        }

        contract = rows is null ? Lower(job) : PolicyBooks.ContractOf(rows.Book, MarketVariation.None);
    }

    public ReverseOutcome Differentiate(Result target, List<RiskInput> inputs, long paths)
    {
        if (rows is not null && !(new Aggregation(rows.Book).IsAmount(target.Formula)
            && new Measures(contract, rows.Book, new ColumnRegistry(), default).IsPlain(target.Formula, target.IsFund)))
        {
            return new ReverseOutcome($"`{target.Name}` is neither a sum over the policies nor the fund's own");
        }

        var sweep = new ReverseSweep(contract, target, edition);
        Node? obstacle = sweep.Obstacle;
        try
        {
            sweep.Ties = edition >= SweepEdition.Sparse ? TiesIn(sweep, paths) : Ties.None;
            if (obstacle is not null && (sweep.JumpTest is { } test ? test.FirstJump(Means(test.Samples(), TestPaths(paths))) : obstacle) is { } jump)
            {
                return ReverseOutcome.StoppedAt(jump);
            }

            inputs = inputs.FindAll(input => !sweep.Ties.HasKinks || !LeavesTieOneWay(input, sweep.Ties, target, paths));
            SampledResult[] means = Means(sweep.Plan(inputs, Lower, LongestParameters), paths);
            return new ReverseOutcome(Obstacle: null) { Derivatives = sweep.Derivatives(means), Target = sweep.Target(means) };
        }
        catch (Exception failure) when (failure is ValuationException or InputException)
        {
            // A refusal of rows gives its first cause on the second line.
            string[] lines = failure.Message.Split('\n');
            string cause = lines[0].EndsWith(':') && lines.Length > 1 ? lines[1].Trim() : lines[0];
            return obstacle is null ? new ReverseOutcome($"the reverse sweep failed ({cause.TrimEnd('.')})") : ReverseOutcome.StoppedAt(obstacle);
        }
    }

    private Ties TiesIn(ReverseSweep sweep, long paths)
    {
        TieTest test = sweep.TieTest;
        long few = PathPlan.InWholeReplicates(Math.Max(TiePolicyPaths / (rows?.Book.Rows.Length ?? 1), FewestTiePaths));
        return test.Samples() is { Count: > 0 } samples ? test.Found(Means(samples, Math.Min(few, paths))) : Ties.None;
    }

    // At the end of its range an input has only the inward slope, and the sweep would give the mean of two.
    private bool LeavesTieOneWay(RiskInput input, Ties ties, Result target, long paths)
    {
        double shift = TieBreak * input.Move;
        (ValuationJob? raised, ValuationJob? lowered) = (input.TryShifted(shift), input.TryShifted(-shift));
        if (raised is not null && lowered is not null)
        {
            return false;
        }

        try
        {
            ReverseRun? moved = (raised ?? lowered) is { } inward ? new ReverseRun(engine, inward, skipped, edition) : null;
            return moved is null || ties.AreBrokenIn(moved.TiesIn(new ReverseSweep(moved.contract, target, edition), paths));
        }
        catch (Exception failure) when (failure is ValuationException or InputException)
        {
            return true;
        }
    }

    private long TestPaths(long paths) =>
        Math.Max(Math.Max(paths / PathsPerTestPath, FewestTestPaths), rows is null ? paths : Math.Min(paths, TestedPolicyPaths / rows.Book.Rows.Length));

    // Only the formulas matter, so one row stands for the portfolio.
    private Contract Lower(ValuationJob job) => rows is null
        ? new Contract(job, MarketVariation.None, new SingleContract())
        : PolicyBooks.ContractOf(new PolicyBook(job, job.Portfolio!, [rows.Books.Longest]) { Horizon = rows.Books.Horizon }, MarketVariation.None);

    private double[] LongestParameters()
    {
        if (rows is null)
        {
            return contract.Parameters;
        }

        double[] common = rows.Book.Extend(Contract.ParametersOf(rows.Book.Job));
        StartTotal.AddUp(rows.Book, contract.Last, common, rows.Faults);
        return rows.Book.ParametersOf(rows.Books.Longest, common, new double[common.Length]);
    }

    private SampledResult[] Means(List<PlannedSample> samples, long paths)
    {
        if (rows is null)
        {
            Model means = contract.ModelOf(samples.Select(each => each.Sample with { Formula = Node.Mean(each.Sample.Formula) }), contract.Parameters);
            return engine.Estimate(means, contract.Parameters, contract.Paths(paths));
        }

        AdjointTuning tuning =
            edition switch { SweepEdition.Plain => AdjointTuning.None, SweepEdition.Fast => AdjointTuning.Stages, _ => AdjointTuning.Blocks };
        var run = new PortfolioRun(rows.Books, rows.Faults, contract, rows.Book, samples, tuning);
        return run.Check() ? run.Estimate(engine, run.Paths(paths)).Totals : throw new ValuationException("some rows have no slope.");
    }

    private sealed record Rows(PolicyBooks Books, PolicyBook Book, RowFaults Faults);

    // With no parameter that differs by policy, every leaf is a common one.
    private sealed class SingleContract : Book
    {
        public override bool DiffersByPolicy(int parameter) => false;
    }
}
