using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Gradients;
using Cliquet.Simulation.Kernel;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// All derivatives from one simulation. The derivative by an input is the sum, over the leaves of the <see cref="AdjointGraph"/>,
/// of the adjoint times the leaf's slope. Where a leaf is the same for all policies the kernel only averages its adjoint, however
/// many inputs there are. Where it differs by policy the kernel multiplies too: in a sum for each of a few inputs, or else by <see cref="Credits"/>.
/// </summary>
internal sealed class ReverseSweep
{
    // Up to so many inputs of a leaf, a sum for each is faster than a credit.
    private const int MostSummedInputs = 3;

    private readonly Contract contract;
    private readonly PolicyBook? book;
    private readonly Result target;
    private readonly SweepEdition edition;
    private readonly Model forward;
    private readonly Backward backward;
    private readonly InputShifts inputShifts;
    private readonly Dictionary<RiskInput, ShiftedGraph> shifts = [];
    private readonly List<Common> common = [];
    private readonly List<OwnTerm> own = [];
    private readonly List<(RiskInput Input, int Position)> ownSamples = [];
    private Interpreter interpreter = null!;
    private Credits credits = null!;
    private int? creditSample;

    /// <param name="contract">The product in its market.</param>
    /// <param name="target">Linear in its means, and wholly the policies' or wholly the fund's.</param>
    /// <param name="edition">How to arrange it.</param>
    public ReverseSweep(Contract contract, Result target, SweepEdition edition)
    {
        (this.contract, book, this.edition) = (contract, contract.Book as PolicyBook, edition);
        this.target = target with { IsFund = target.IsFund && book is not null };
        Model plain = SampleModel(contract);
        forward = plain.Rewritten(new Hoisting(plain));
        forward = edition < SweepEdition.Sparse ? forward : forward.Rewritten(new Checkpoints(forward));
        (inputShifts, backward) = (new InputShifts(contract, plain, forward, edition), new Backward(Node.Of(forward.Last)));
    }

    /// <summary>The first operation at which a derivative along each path could be wrong or is not available; null if it is sound.</summary>
    public Node? Obstacle => Signs.FirstOrDefault() ?? forward.Reach.Nodes.Find(node => forward.Dependence.ByPath(node) && node.Operation switch
    {
        Operation.Floor or Operation.Product or Operation.Largest or Operation.Smallest => true,
        Operation.If => forward.Dependence.ByPath(node[0]),
        _ => node.Operation.IsComparison(),
    });

    /// <summary>If set and passed, the sweep is sound in spite of the <see cref="Obstacle"/>.</summary>
    public JumpTest? JumpTest =>
        edition >= SweepEdition.Fast && !Signs.Any() && Graph is { IsComplete: true, Choices.Count: > 0 } ? new JumpTest(forward, Graph.Choices) : null;

    public TieTest TieTest => new(forward);

    /// <summary>What that test has found. It must be set before anything is asked of the sweep but its <see cref="Obstacle"/>.</summary>
    public Ties Ties { get; set; } = Ties.None;

    /// <summary>The inputs that <see cref="Derivatives"/> will give.</summary>
    public List<RiskInput> Covered { get; } = [];

    private IEnumerable<Node> Signs =>
        forward.Reach.Nodes.Where(node => edition >= SweepEdition.Fast && forward.Dependence.ByPath(node) && JumpTest.IsSign(node));

    private AdjointGraph Graph => field ??= new AdjointGraph(forward, book?.Count, edition, Ties);

    /// <summary>What to simulate.</summary>
    /// <param name="inputs">Those at which a condition might flip on all paths at once, or which reshape the graph, are left out.</param>
    /// <param name="lower">Lowers a moved job as the contract's own was.</param>
    /// <param name="parameters">Gives those of the longest policy, once all the totals at the start are there.</param>
    public List<PlannedSample> Plan(IEnumerable<RiskInput> inputs, Func<ValuationJob, Contract> lower, Func<double[]> parameters)
    {
        Cover(inputs, lower);
        Graph.Leaves.ForEach(AddLeaf);

        List<PlannedSample> plan = PlanCommon(parameters());
        foreach (RiskInput input in Covered)
        {
            foreach (IGrouping<bool, Node> terms in own.Where(term => term.Input == input).GroupBy(term => term.IsPooled, term => term.Formula))
            {
                Node sum = terms.Key ? backward.OverPoliciesAndSteps(Backward.Chained([.. terms])) : Backward.Sum([.. terms]);
                ownSamples.Add((input, plan.Count));
                plan.Add(new PlannedSample(new Result(input.Key, null, null, sum) { IsFund = terms.Key }));
            }
        }

        if (credits.Finish(Graph.Loops) is { } crediting)
        {
            creditSample = plan.Count;
            plan.Add(crediting);
        }

        if (edition == SweepEdition.Plain)
        {
            return plan;
        }

        Result mean = forward.Results[0];
        plan.Add(new PlannedSample(mean with { Formula = (mean.IsFund ? 1 : book?.Count ?? 1) * mean.Formula[0] }));
        var recomputation = new Recomputation(forward);
        return plan.ConvertAll(each => each with { Sample = each.Sample.Map(recomputation.Rewrite) });
    }

    /// <summary>The result itself, from the means of the planned samples; null if it is not among them.</summary>
    public Sampled? Target(SampledResult[] means) => edition == SweepEdition.Plain ? null : means[^1].Single;

    /// <summary>From the means of the planned samples.</summary>
    public Dictionary<RiskInput, Sampled> Derivatives(SampledResult[] means)
    {
        Sampled[] credited = creditSample is { } sample ? means[sample].Values[1..] : [.. Covered.Select(_ => (Sampled)0)];
        FormulaGradients? gradients = null;
        Dictionary<RiskInput, Sampled> derivatives = Covered.ToDictionary(input => input, _ => (Sampled)0);
        ownSamples.ForEach(each => derivatives[each.Input] += means[each.Position].Single);
        foreach ((Common leaf, SampledResult adjoints) in common.Zip(means))
        {
            foreach ((RiskInput input, Node slope) in leaf.Slopes)
            {
                derivatives[input] += leaf.Turns!.Weighted(adjoints.Values, slope, interpreter);
            }

            if (leaf.Credited is { } formula)
            {
                leaf.Turns!.Credit(adjoints.Values, formula, gradients ??= credits.Gradients(interpreter.Parameters, interpreter.Last), credited);
            }
        }

        return Covered.Zip(credited).ToDictionary(each => each.First, each => derivatives[each.First] + each.Second);
    }

    private Model SampleModel(Contract of) =>
        of.ModelOf([target with { Formula = Node.Mean(new SampleOf().Rewrite(of.Lower(target.Formula))) }], contract.Parameters);

    private void Cover(IEnumerable<RiskInput> inputs, Func<ValuationJob, Contract> lower)
    {
        (Contract, Model) WithSample(Contract moved) => (moved, SampleModel(moved));
        foreach (RiskInput input in inputs)
        {
            if (inputShifts.Of(input, job => WithSample(lower(job))) is { } shifted && !Ties.UnderConditions.Exists(shifted.IsMoved))
            {
                shifts[input] = shifted;
                Covered.Add(input);
            }
        }

        // A credit takes the mean of the slopes at a kink, which is wrong at the end of an input's range.
        credits = new Credits(forward, book, Covered.Count, backward);
        foreach ((int number, RiskInput input) in Covered.Index())
        {
            if (shifts[input].Opposite is not null || !inputShifts.MayLieOnKink(shifts[input]))
            {
                credits.Cover(input, number, shifts[input]);
            }
        }
    }

    private void AddLeaf(Site leaf)
    {
        List<Node> parts = leaf.Value.Parts();
        List<RiskInput> moving = Covered.FindAll(input => parts.Exists(shifts[input].IsMoved));
        if (moving.Count == 0)
        {
            return;
        }

        bool Is(Varies varies, Node formula) => (forward.Dependence.Of(formula) & varies) != 0;
        Site Unenclosed(Node adjoint) => leaf with { Unscaled = adjoint, Scale = 1, Around = [] };

        // In a fund every running sum of a policy's would have to be fetched again at each step, so its policies add to one total at once.
        bool IsPooled() => edition >= SweepEdition.Sparse && book is not null && forward.HasTotals && leaf is { InRule: true, IsFund: false };
        bool isFew = moving.Count <= MostSummedInputs;
        if (!Is(Varies.ByStep, leaf.Value) && !(IsPooled() && !leaf.IsInSum && (isFew || !Is(Varies.ByPolicy, leaf.Value))))
        {
            // A value that holds for the whole policy needs only its adjoint's total. Under a condition its scale may not be defined.
            Node total = Is(Varies.ByStep, leaf.Scale) || !leaf.Around.IsEmpty
                ? backward.OverAllTurns(leaf, leaf.Adjoint)
                : leaf.Scale * backward.OverAllTurns(leaf, leaf.Unscaled);
            leaf = Unenclosed(total) with { InRule = false };
        }
        else if (Graph.SharesMarket && leaf is { InRule: true, IsInSum: false, IsFund: false } && !Is(Varies.ByPolicy, leaf.Value))
        {
            leaf = Unenclosed(Backward.OverPolicies(leaf.Total(leaf.Adjoint))) with { IsFund = true };
        }

        bool isCommon = !Array.Exists(leaf.Parts, part => Is(Varies.ByPolicy, part));
        bool gains = isCommon || (!leaf.IsFund && (!isFew || leaf.IsInSum));
        CreditedFormula? credited = edition >= SweepEdition.Sparse && gains ? credits.Register(leaf.Value) : null;
        InputSlope[] slopes = [.. moving.Where(input => credited is null || !credits.Covers(input)).Select(input =>
            new InputSlope(input, (edition == SweepEdition.Plain ? shifts[input].Slope(leaf.Value) : shifts[input].SlopeOfParts(leaf.Value))!))];
        if (isCommon)
        {
            common.Add(new Common(leaf, credited, slopes));
            return;
        }

        if (credited is not null)
        {
            credits.Add(leaf, credited);
        }

        foreach ((RiskInput input, Node slope) in slopes)
        {
            Node term = leaf.Unscaled * (leaf.Scale * slope);
            own.Add(new OwnTerm(input, IsPooled() ? leaf.Total(term) : backward.OverAllTurns(leaf, term), IsPooled()));
        }
    }

    private List<PlannedSample> PlanCommon(double[] parameters)
    {
        // The formulas have free counters, so they only say what to compute and are never results themselves.
        IEnumerable<Node> scalars =
            common.SelectMany(leaf => leaf.Site.Parts.Concat(leaf.Slopes.Select(slope => slope.Formula))).Append(contract.Dynamics.Time.Now);
        interpreter = new Interpreter(new Model([.. scalars.Select(formula => new Result("slope", null, null, formula))], [], forward.Last, _ => false));
        interpreter.Start(parameters);
        interpreter.Run(interpreter.Model.Series);
        common.ForEach(leaf => leaf.Turns = new Turns(leaf.Site, interpreter));
        return [.. common.Select((leaf, i) => new PlannedSample(leaf.Turns!.Sample(backward) with { Name = $"leaf {i}" }, Math.Max(leaf.Turns.Count, 1)))];
    }

    private sealed record InputSlope(RiskInput Input, Node Formula);

    /// <summary>A policy's part of a derivative: over all steps or, if it is pooled, at one.</summary>
    private sealed record OwnTerm(RiskInput Input, Node Formula, bool IsPooled);

    private sealed record Common(Site Site, CreditedFormula? Credited, InputSlope[] Slopes)
    {
        public Turns? Turns { get; set; }
    }
}
