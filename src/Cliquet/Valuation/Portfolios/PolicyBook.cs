using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Tables;

namespace Cliquet.Valuation.Portfolios;

/// <summary>
/// The rows of a portfolio that share a product. Whatever differs by row becomes a parameter, so one kernel serves them all: after
/// the product's own come the count, each table's choice, and the fund's totals at the start.
/// </summary>
internal sealed class PolicyBook : Book
{
    private readonly Portfolio portfolio;
    private readonly List<RowParameter> byRow = [];
    private readonly Dictionary<string, TableOptions> tables = [];
    private readonly int countPosition;
    private int parameterCount;

    public PolicyBook(ValuationJob job, Portfolio portfolio, int[] rows)
    {
        (Job, this.portfolio, Rows) = (job, portfolio, rows);
        ProductGraph product = job.Product.Graph;
        parameterCount = product.Parameters.Length;
        foreach (ParameterColumn column in portfolio.Columns)
        {
            if (product.Parameters.FirstOrDefault(parameter => parameter.Name == column.Parameter) is { } parameter)
            {
                byRow.Add(new RowParameter(parameter.Constant.Parameter, row => column.Values[row]));
            }
        }

        countPosition = parameterCount;
        Count = NewParameter("count", CountOf);
        foreach ((string name, Choice<RateTable> choice) in portfolio.Tables.OrderBy(table => table.Key, StringComparer.Ordinal))
        {
            tables[name] = new TableOptions(choice.Options, NewParameter($"the choice of the table {name}", row => choice.Chosen[row]));
        }
    }

    /// <summary>With this product, and only the parameters and tables that it has.</summary>
    public ValuationJob Job { get; }

    /// <summary>Positions in the portfolio.</summary>
    public int[] Rows { get; }

    public Node Count { get; }

    /// <summary>The totals at step 0 that lowering has met so far, each a parameter with its amount.</summary>
    public List<StartTotal> StartTotals { get; } = [];

    public double CountOf(int row) => portfolio.Counts is { } counts ? counts[row] : 1;

    /// <summary>The size of a parameter as the job has it: that of the largest among the first rows; null where it is left to the product.</summary>
    public double? TypicalValue(Parameter parameter) =>
        portfolio.Columns.FirstOrDefault(column => column.Parameter == parameter.Name)?.Values.Take(1000).Where(double.IsFinite)
            .Max(value => (double?)Math.Abs(value))
        ?? (Job.Parameters.TryGetValue(parameter.Name, out double given) ? Math.Abs(given) : null);

    public string Describe(int row) => portfolio.Describe(row);

    public override bool DiffersByPolicy(int parameter) => byRow.Exists(each => each.Position == parameter);

    public override TableOptions? TableChoice(string name) => tables.GetValueOrDefault(name);

    public override Node Total(Node written, Func<Node> amount)
    {
        Node part = Node.Apply(Operation.Multiply, Count, amount());
        if (!written[1].Is(0))
        {
            return new Series("total", written.Place) { IsFund = true, Rule = new Node(Operation.Total, null, written.Place, part) }.Now;
        }

        return AddStartTotal(part, written.Place);
    }

    /// <summary>The parameter that will hold the sum of a lowered part over the rows.</summary>
    public Node AddStartTotal(Node part, Place? place)
    {
        var total = new Constant("total", place) { Parameter = parameterCount++ };
        StartTotals.Add(new StartTotal(total, part));
        return Node.Of(total);
    }

    /// <summary>The job's parameters with room for those added here.</summary>
    public double[] Extend(double[] parameters)
    {
        double[] extended = new double[parameterCount];
        Array.Fill(extended, double.NaN);
        parameters.CopyTo(extended, 0);
        return extended;
    }

    /// <summary>Writes a row's parameters: its own where it has them, and else the common ones.</summary>
    public double[] ParametersOf(int row, double[] common, double[] into)
    {
        common.CopyTo(into, 0);
        foreach (RowParameter parameter in byRow)
        {
            double value = parameter.ValueOf(row);
            into[parameter.Position] = double.IsNaN(value) ? common[parameter.Position] : value;
        }

        return into;
    }

    /// <summary>Starts an interpreter with each row's parameters in turn. True if no row was refused.</summary>
    public bool EachStarted(Model model, double[] common, RowFaults faults, Action<Interpreter, int> use) => faults.ForEach(Rows, () =>
    {
        (Interpreter interpreter, double[] parameters) = (new Interpreter(model), new double[common.Length]);
        return position =>
        {
            interpreter.Start(ParametersOf(Rows[position], common, parameters));
            interpreter.KeepsCommonConstants = true;
            use(interpreter, position);
        };
    });

    /// <summary>The job that values one policy of a row alone.</summary>
    public ValuationJob JobOf(int row)
    {
        Dictionary<string, double> parameters = new(Job.Parameters);
        foreach (RowParameter parameter in byRow.Where(parameter => parameter.Position < countPosition && !double.IsNaN(parameter.ValueOf(row))))
        {
            parameters[Job.Product.Parameters[parameter.Position].Name] = parameter.ValueOf(row);
        }

        Dictionary<string, RateTable> chosen = new(Job.Tables);
        foreach (string name in Job.Product.TableNames.Where(portfolio.Tables.ContainsKey))
        {
            chosen[name] = portfolio.Tables[name].Options[portfolio.Tables[name].Chosen[row]];
        }

        return Job with { Parameters = parameters, Tables = chosen, Portfolio = null };
    }

    private Node NewParameter(string name, Func<int, double> valueOf)
    {
        byRow.Add(new RowParameter(parameterCount, valueOf));
        return Node.Of(new Constant(name) { Parameter = parameterCount++ });
    }

    private sealed record RowParameter(int Position, Func<int, double> ValueOf);
}
