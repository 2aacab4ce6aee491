using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Markets.Dynamics;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation;

/// <summary>A job's product in its market: the lowered graph, from which models of any of its results are made.</summary>
internal sealed class Contract
{
    private readonly Lowering lowering;
    private readonly Requirement[] requirements;

    public Contract(ValuationJob job, MarketVariation variation, Book? book = null)
    {
        (Job, Variation, Book) = (job, variation, book ?? new Book());
        Parameters = ParametersOf(job);
        CheckTables();
        CheckRateModel();
        (Term, StepsPerYear) = ReadGrid();
        Dynamics = MarketDynamics.Of(job.Market, StepsPerYear, variation);
        lowering = new Lowering(job.Market, Dynamics, job.Tables, Product, Book, variation.IsCertain);
        Last = lowering.Rewrite(Product.Grid.Last);
        requirements = [.. Product.Requirements.Select(requirement => requirement with { Condition = Lower(requirement.Condition) })];
    }

    public ValuationJob Job { get; }

    public MarketVariation Variation { get; }

    public Book Book { get; }

    public ProductGraph Product => Job.Product.Graph;

    /// <summary>By position; NaN where the job leaves one to the product.</summary>
    public double[] Parameters { get; }

    public double Term { get; }

    public double StepsPerYear { get; }

    public MarketDynamics Dynamics { get; }

    public Constant Last { get; }

    /// <summary>What is allowed, but is more often a slip.</summary>
    public IEnumerable<string> Warnings =>
        StepsPerYear != 1 && new Reach(Product.Results.SelectMany(result => result.Formulas)).Nodes.Find(TakesTermForStep) is { } use
            ? [$"{use.Place} takes `term` for a step, but it counts years. The final step is `last`."]
            : [];

    /// <summary>A job's parameters, checked; see <see cref="Parameters"/>.</summary>
    public static double[] ParametersOf(ValuationJob job)
    {
        double[] parameters = new double[job.Product.Parameters.Length];
        Array.Fill(parameters, double.NaN);
        foreach (string name in job.Parameters.Keys)
        {
            Parameter parameter = job.Product.ParameterNamed(name);
            parameters[parameter.Constant.Parameter] = parameter.Check(job.Parameters[name]);
        }

        return parameters;
    }

    public Node Lower(Node formula) => lowering.Rewrite(formula);

    public Series Lower(Series series) => lowering.Rewrite(series);

    /// <summary>A policy that is valued alone is its own fund.</summary>
    public Result Lower(Result result) => result.Map(Lower) with { IsFund = false };

    /// <summary>The lowered payments of a present or conditional value, each times its discount factor, added up.</summary>
    public Node Discounted(Node payments) => lowering.Discounted(payments);

    /// <summary>The number of steps, which is the same for all values of the solved parameters.</summary>
    public int CountSteps() => InputException.At(Product.Grid.Term.Place, () => Grid.CountSteps(Term, StepsPerYear));

    /// <summary>A model of lowered results that have no conditional values left.</summary>
    public Model ModelOf(IEnumerable<Result> results, double[] parameters)
    {
        var measure = new MeasureChoice();

        // A requirement on a parameter that is still to be solved waits until it is.
        Requirement[] due = Array.FindAll(requirements, requirement => Unsolved([requirement.Condition], parameters).Count == 0);
        return new Model([.. results.Select(result => result.Map(measure.Rewrite))], due, Last, Book.DiffersByPolicy);
    }

    /// <summary>The parameters that these formulas need and that must still be solved for.</summary>
    public List<Parameter> Unsolved(IEnumerable<Node> formulas, double[] parameters) => Product.Parameters.Any(parameter => parameter.Equation is not null)
        ? [.. new Reach(formulas).Constants
            .Where(constant => constant.Parameter >= 0 && constant.Parameter < Parameters.Length && double.IsNaN(parameters[constant.Parameter]))
            .Select(constant => Product.Parameters[constant.Parameter])
            .Where(parameter => parameter.Equation is not null)]
        : [];

    /// <summary>The job's scenarios, or so many random paths. Streams other than 0 are independent of the valuation's own.</summary>
    public PathSource Paths(long paths, uint stream = 0) => Job.Market.Scenarios is { } scenarios
        ? new ImportedPaths(scenarios, StepsPerYear, 0, scenarios.Count)
        : new RandomPaths(Job.Simulation, paths, Dynamics.FactorCount, stream) { Horizon = Book.Horizon ?? 0 };

    private (double Term, double StepsPerYear) ReadGrid()
    {
        Grid grid = Product.Grid;
        var interpreter = new Interpreter(new Model([new Result("", null, null, Node.Of(grid.Term) + Node.Of(grid.StepsPerYear))], [], grid.Last, _ => true));
        interpreter.Start(Parameters);
        return (interpreter[grid.Term], InputException.At(grid.Term.Place, () => Grid.CheckLimits(interpreter[grid.Term], interpreter[grid.StepsPerYear])));
    }

    private bool TakesTermForStep(Node node) =>
        (node.Operation.ReadsStep() && node[0].Is(Product.Grid.Term)) || (node.Operation == Operation.PresentValue && node[1].Is(Product.Grid.Term));

    private void CheckTables()
    {
        IReadOnlyList<string> declared = Job.Product.TableNames;
        if (Job.Tables.Keys.FirstOrDefault(name => !declared.Contains(name)) is { } unknown)
        {
            throw new InputException($"the product declares no table {Wording.Quote(unknown)}.{Wording.DidYouMean(unknown, declared)}");
        }
    }

    // Under these two, rates would follow the curve and the volatility would silently count for nothing.
    private void CheckRateModel()
    {
        if (Job.Market is { Rates: Black or Bachelier, Scenarios: null }
            && new Reach(Product.Results.Select(result => result.Formula)).First(Operation.Swaption) is null)
        {
            throw new InputException(
                "the models `black` and `bachelier` only price `swaption(…)`, which this product does not use. "
                + "Choose `hull-white` or `cir`, or leave `market.rates` out.");
        }
    }
}
