using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;

namespace Cliquet.Valuation;

/// <summary>What any part of a product's formulas is worth on one path. Each value is NaN where the engine would refuse it.</summary>
internal sealed class PathValues
{
    private readonly Dictionary<Node, Node> computable;
    private readonly Dictionary<Constant, Node> uses;
    private readonly Interpreter interpreter;
    private readonly Node? priceToday;
    private readonly Node? priceLater;
    private readonly Node? annuity;
    private double yearsToRun;

    /// <param name="contract">The product in its market.</param>
    /// <param name="results">The results that have a meaning on one path.</param>
    /// <param name="follow">Runs the path for some lowered results.</param>
    public PathValues(Contract contract, IReadOnlyList<Result> results, Func<Result[], Interpreter> follow)
    {
        (Job, Results) = (contract.Job, results);
        ProductGraph product = contract.Product;
        Series = product.AllSeries;
        Reach = new Reach(
        [
            .. product.KnownAtStart.Select(constant => Node.Of(constant)), Node.Of(product.Grid.Last), .. Series.Select(series => series.Now),
            .. results.SelectMany(result => result.Formulas), .. product.Requirements.Select(requirement => requirement.Condition),
        ]);
        uses = Reach.Nodes.Where(node => node.Operation == Operation.Constant).DistinctBy(node => node.Constant).ToDictionary(node => node.Constant);
        Node[] levels =
        [
            .. Reach.Nodes.Where(node => node.Operation == Operation.Index).DistinctBy(node => node.Subject)
                .Select(node => new Node(Operation.Index, node.Subject, null, Node.Step)),
            Node.Apply(Operation.Discount, Node.Step),
        ];
        Levels = Reach.Nodes.Exists(node => node.Operation is Operation.Discount or Operation.PresentValue or Operation.Swaption) ? levels : levels[..^1];
        Dictionary<Node, Node> lowered = Reach.Nodes.Concat(Levels).ToDictionary(node => node, contract.Lower);

        // A market need not have the prices that the product does not read.
        Node[] bonds = [.. Reach.Nodes.Where(node => node.Operation is Operation.ZeroPrice or Operation.ParRate or Operation.Swaption)];
        Node years = new Function("years", _ => yearsToRun)[Node.Step];
        MarketDynamics market = contract.Dynamics;
        bool readsLater = Array.Exists(bonds, bond => !bond[0].Is(0));
        priceToday = Array.Exists(bonds, bond => bond[0].Is(0)) ? market.ZeroPrice(0, years) : null;
        priceLater = readsLater ? market.ZeroPrice(Node.Step, years) : null;
        annuity = Array.Exists(bonds, bond => bond.Operation != Operation.ZeroPrice) ? market.Annuity(readsLater ? Node.Step : 0, years) : null;
        Array.ForEach([.. new[] { priceToday, priceLater, annuity }.OfType<Node>()], price => lowered[price] = price);

        // As results over no steps they become part of the model, but are computed only when asked for.
        interpreter = follow([.. lowered.Values.Select(node => new Result("", null, null, Node.Mean(node), new StepSpan(1, 0)))]);
        interpreter.Results();
        computable = lowered.Keys.Zip(interpreter.Model.Results, (node, result) => (node, result.Formula[0])).ToDictionary();
        Order = [.. interpreter.Model.Series.Select(each => Series.FirstOrDefault(own => own.Name == each.Name && own.Place == each.Place))
            .OfType<Series>().Distinct()];
        (Last, StepsPerYear) = (contract.CountSteps(), contract.StepsPerYear);
    }

    /// <summary>The job, with the parameters and tables of the policy that is followed.</summary>
    public ValuationJob Job { get; }

    /// <summary>Whether the policy is one of a portfolio, so that a fund's totals include others.</summary>
    public bool IsOneOfMany { get; init; }

    public int Last { get; }

    public double StepsPerYear { get; }

    /// <summary>The results that have a meaning on one path, those by step included.</summary>
    public IReadOnlyList<Result> Results { get; }

    /// <summary>The product's series in the file's order, then any surrender value.</summary>
    public IReadOnlyList<Series> Series { get; }

    /// <summary>The same in the order in which a step computes them.</summary>
    public IReadOnlyList<Series> Order { get; }

    /// <summary>Each index that the product reads and, if it discounts, the discount factor, all at step t.</summary>
    public IReadOnlyList<Node> Levels { get; }

    /// <summary>The nodes that can be asked for, besides <see cref="Levels"/>.</summary>
    public Reach Reach { get; }

    public double Of(Node node, params IEnumerable<(Counter Counter, int Value)> counters)
    {
        foreach ((Counter counter, int value) in counters)
        {
            interpreter[counter] = value;
        }

        try
        {
            interpreter.ForgetSummedTerms();
            return interpreter.Evaluate(computable[node]);
        }
        catch (InputException)
        {
            return double.NaN;
        }
    }

    public double Of(Constant constant) => Of(uses[constant]);

    public double ZeroPrice(int step, double years) => Price(step == 0 ? priceToday ?? priceLater : priceLater, step, years);

    /// <inheritdoc cref="MarketDynamics.Annuity"/>
    public double Annuity(int step, double years) => Price(annuity, step, years);

    private double Price(Node? formula, int step, double years)
    {
        yearsToRun = years;
        return Of(formula!, (Counter.Step, step));
    }
}
