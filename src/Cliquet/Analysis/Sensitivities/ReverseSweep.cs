using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>
/// All derivatives from one simulation. The derivative by an input is the sum, over the leaves of the <see cref="AdjointGraph"/>,
/// of the adjoint times the leaf's slope. Where a leaf is the same for all policies the kernel only averages its adjoint, however
/// many inputs there are; where it differs by policy, the kernel multiplies too.
/// </summary>
internal sealed class ReverseSweep
{
    // In units of an input's move: small enough for a one-sided difference, and large enough to stand out from rounding.
    private const double Nudge = 2e-6;

    private readonly Contract contract;
    private readonly PolicyBook? book;
    private readonly Result target;
    private readonly Model forward;
    private readonly Reach lowered;
    private readonly Reach needed;
    private readonly List<Common> common = [];
    private readonly Dictionary<RiskInput, int> ownSamples = [];
    private Interpreter interpreter = null!;

    /// <param name="contract">The product in its market.</param>
    /// <param name="target">Linear in its means, and wholly the policies' or wholly the fund's.</param>
    public ReverseSweep(Contract contract, Result target)
    {
        (this.contract, book) = (contract, contract.Book as PolicyBook);
        this.target = target with { IsFund = target.IsFund && book is not null };
        Model plain = SampleModel(contract);
        forward = plain.Rewritten(new Hoisting(plain));
        (lowered, needed) = (Needs(plain, contract), Needs(forward, contract));
    }

    public string? Obstacle => AdjointGraph.Obstacle(forward);

    /// <summary>The inputs that <see cref="Derivatives"/> will give.</summary>
    public List<RiskInput> Covered { get; } = [];

    /// <summary>What to simulate: lowered samples, each with its most steps.</summary>
    /// <param name="inputs">Those at which a condition might flip, or which reshape the graph, are left out.</param>
    /// <param name="lower">Lowers a moved job as the contract's own was.</param>
    /// <param name="parameters">Gives those of the longest policy, once all the totals at the start are there.</param>
    public List<(Result Sample, int Width)> Plan(IEnumerable<RiskInput> inputs, Func<ValuationJob, Contract> lower, Func<double[]> parameters)
    {
        HashSet<int> deciding = RiskInputs.ParametersIn(needed.Nodes.SelectMany(node =>
            node.Operation == Operation.Floor || node.Operation.IsComparison() ? node.Operands : node.Operation == Operation.If ? node.Operands[..1] : []));
        Dictionary<RiskInput, ShiftedGraph> shifts = [];
        foreach (RiskInput input in inputs.Where(input => input.Parameter is not { } position || !deciding.Contains(position)))
        {
            if (Shift(input, lower) is { } shifted)
            {
                shifts[input] = shifted;
                Covered.Add(input);
            }
        }

        var graph = new AdjointGraph(forward, target.IsFund || book is null ? 1 : book.Count);
        Dictionary<RiskInput, List<Node>> own = Covered.ToDictionary(input => input, _ => new List<Node>());
        foreach (Site leaf in graph.Leaves)
        {
            AddLeaf(graph, leaf,
                [.. Covered.Select(input => new Slope(input, shifts[input].Slope(leaf.Value)!)).Where(slope => slope.Formula is not null)], own);
        }

        List<(Result, int)> plan = PlanCommon(graph, parameters());
        foreach (RiskInput input in Covered.Where(input => own[input].Count > 0))
        {
            ownSamples[input] = plan.Count;
            plan.Add((new Result(input.Key, null, null, AdjointGraph.Sum(own[input])), 1));
        }

        return plan;
    }

    /// <summary>From the means of the planned samples.</summary>
    public Dictionary<RiskInput, Sampled> Derivatives(SampledResult[] means)
    {
        Dictionary<RiskInput, Sampled> derivatives =
            Covered.ToDictionary(input => input, input => ownSamples.TryGetValue(input, out int position) ? means[position].Single : 0);
        for (int i = 0; i < common.Count; i++)
        {
            foreach (Slope slope in common[i].Slopes)
            {
                derivatives[slope.Input] += common[i].Turns!.Weighted(means[i].Values, slope.Formula, interpreter);
            }
        }

        return derivatives;
    }

    private static Reach Needs(Model model, Contract of) =>
        new([model.Results[0].Formula, .. (of.Book as PolicyBook)?.StartTotals.Select(total => total.Amount) ?? []]);

    private Model SampleModel(Contract of) =>
        of.ModelOf([target with { Formula = Node.Mean(new SampleOf().Rewrite(of.Lower(target.Formula))) }], contract.Parameters);

    private ShiftedGraph? Shift(RiskInput input, Func<ValuationJob, Contract> lower)
    {
        double shift = Nudge * input.Move;
        if (input.Parameter is { } position)
        {
            return ShiftedGraph.OfParameter(needed, book, position, input.TryShifted(shift) is null ? -shift : shift);
        }

        // A curve's discount factors are near 1, so a rate must move further than a parameter to show in them.
        shift *= 10;
        bool Changes(string function) => input.Table is { } table ? function == table : !contract.Product.Tables.Any(declared => declared.Name == function);
        return (input.TryShifted(shift) ?? input.TryShifted(shift = -shift)) is { } job && lower(job) is var moved
            ? ShiftedGraph.OfLowering(needed, book, lowered, Needs(SampleModel(moved), moved), Changes, shift)
            : null;
    }

    private void AddLeaf(AdjointGraph graph, Site leaf, Slope[] slopes, Dictionary<RiskInput, List<Node>> own)
    {
        if (slopes.Length == 0)
        {
            return;
        }

        // A value that holds for the whole policy needs only its adjoint's total.
        if ((forward.Dependence.Of(leaf.Value) & Varies.ByStep) == 0)
        {
            leaf = leaf with { Adjoint = leaf.InRule ? graph.OverAllSteps(leaf, leaf.Adjoint) : leaf.Total(leaf.Adjoint), Around = [], InRule = false };
        }

        Node[] parts = [leaf.Value, .. leaf.Around.SelectMany(enclosure => new[] { enclosure.From, enclosure.To })];
        if (!Array.Exists(parts, part => (forward.Dependence.Of(part) & Varies.ByPolicy) != 0))
        {
            common.Add(new Common(leaf, slopes, parts));
            return;
        }

        foreach ((RiskInput input, Node slope) in slopes)
        {
            own[input].Add(leaf.InRule ? graph.OverAllSteps(leaf, leaf.Adjoint * slope) : leaf.Total(leaf.Adjoint * slope));
        }
    }

    private List<(Result, int)> PlanCommon(AdjointGraph graph, double[] parameters)
    {
        // The formulas have free counters, so they only say what to compute and are never results themselves.
        IEnumerable<Node> scalars = common.SelectMany(leaf => leaf.Parts.Concat(leaf.Slopes.Select(slope => slope.Formula))).Append(contract.Dynamics.Time.Now);
        interpreter = new Interpreter(new Model([.. scalars.Select(formula => new Result("slope", null, null, formula))], [], forward.Last, _ => false));
        interpreter.Start(parameters);
        interpreter.Run(interpreter.Model.Series);
        common.ForEach(leaf => leaf.Turns = new Turns(leaf.Site, interpreter));
        return [.. common.Select((leaf, i) => (leaf.Turns!.Sample(graph, Node.Of(forward.Last)) with { Name = $"leaf {i}" }, Math.Max(leaf.Turns.Count, 1)))];
    }

    private sealed record Slope(RiskInput Input, Node Formula);

    private sealed record Common(Site Site, Slope[] Slopes, Node[] Parts)
    {
        public Turns? Turns { get; set; }
    }
}
