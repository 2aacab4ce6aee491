using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Markets.Dynamics;
using Cliquet.Tables;

namespace Cliquet.Simulation;

/// <summary>Joins a product to a job: what it reads of the market and of tables becomes formulas and functions, and a present value a mean.</summary>
internal sealed class Lowering(
    Market market, MarketDynamics dynamics, IReadOnlyDictionary<string, RateTable> tables, ProductGraph product, Book book, bool isCertain)
    : GraphRewriter
{
    protected override bool Keeps(Symbol symbol) => false;

    protected override Node Change(Node node)
    {
        if (node.Subject is Constant { Timing: Timing.AtEnd } pathwise)
        {
            return Rewrite(pathwise.Definition);
        }

        if (node.Is(product.Grid.FundLast))
        {
            return book.Horizon ?? Rewrite(product.Grid.FundLast.Definition);
        }

        if (node.Operation == Operation.Total)
        {
            return book.Total(node, () => Rewrite(node[0]));
        }

        if (node.Operation is Operation.Divide or Operation.Multiply && AsGrowth(node) is { } growth)
        {
            return growth;
        }

        Node plain = base.Change(node);
        Node lowered = node.Operation switch
        {
            Operation.Index or Operation.Discount => Level(plain),
            Operation.ZeroPrice => dynamics.ZeroPrice(plain[0], plain[1]),
            Operation.ParRate => dynamics.ParRate(plain[0], plain[1]),
            Operation.Swaption => Swaption(plain[0], plain[1], plain[2]),
            Operation.TableRate => TableRate((Table)node.Subject!, plain.Operands),
            Operation.PresentValue => Node.Mean(Discounted(plain)),
            Operation.RealWorld when market.Scenarios is not null =>
                Node.Missing("imported scenarios are taken to be risk-neutral, so they give no real-world result."),
            _ => plain,
        };
        return lowered == plain ? plain : Placed(lowered, node.Place);
    }

    /// <summary>The sum of the payments that a present value names, each times its discount factor.</summary>
    public Node Discounted(Node payments) => payments[0] == payments[1]
        ? (dynamics.Discount[payments[0]] * payments[2]).Substitute(payments.Counter, payments[0])
        : new Node(Operation.Sum, payments.Counter, payments.Place, payments[0], payments[1],
            Node.Apply(Operation.Multiply, dynamics.Discount[Node.Of(payments.Counter)], payments[2]));

    // An error inside the market's own formulas then points at the product's read of it.
    private static Node Placed(Node node, Place? place) =>
        node.Place is not null || node.Operands.Length == 0 && node.Operation != Operation.Missing
            ? node
            : node.Map(operand => Placed(operand, place)).At(place);

    private Series? LevelOf(Node read) =>
        read.Operation == Operation.Discount ? dynamics.Discount : read.Operation == Operation.Index ? dynamics.Index(read.Subject!.Name) : null;

    private Node Level(Node read)
    {
        if (LevelOf(read) is { } level)
        {
            return read[0].Is(0) ? 1 : level[read[0]];
        }

        string name = read.Subject!.Name;
        return Node.Missing(
            market.Scenarios is { } set ? $"the product reads `{name}`, but {Wording.Quote(set.Name)} has no such column."
            : name == Market.EquityName ? "the product reads `equity`, but the job has no `market.equity` with its `volatility`."
            : $"the product reads `{name}`, but the job has no `market.indices.{name}`.{Wording.DidYouMean(name, market.Indices.Keys)}");
    }

    // S[t]/S[t−1] is the step's growth, which the market has anyway. That saves a division, and keeps the level out of the product's state.
    private Node? AsGrowth(Node node)
    {
        if (node.Operation == Operation.Multiply)
        {
            return node[0].Operation == Operation.Divide && Ratio(node[1], node[0][1]) is { } ratio ? Rewrite(node[0][0]) * ratio : null;
        }

        (Node above, Node below) = (node[0], node[1]);
        return above.Operation switch
        {
            Operation.Multiply when Ratio(above[1], below) is { } ratio => Node.Apply(Operation.Multiply, Rewrite(above[0]), ratio).At(above.Place),
            Operation.Multiply when Ratio(above[0], below) is { } ratio => Node.Apply(Operation.Multiply, ratio, Rewrite(above[1])).At(above.Place),
            Operation.Subtract when StepsApart(above[1], below) == 0 && Ratio(above[0], below) is { } ratio => ratio - 1,
            _ => Ratio(above, below),
        };
    }

    private Node? Ratio(Node above, Node below) => (LevelOf(above)?.Growth, StepsApart(above, below)) switch
    {
        ({ } growth, 1) => growth[Rewrite(above[0])].At(above.Place),
        ({ } growth, -1) => 1 / growth[Rewrite(below[0])].At(below.Place),
        _ => null,
    };

    private int? StepsApart(Node first, Node second)
    {
        Symbol? counter = LevelOf(first) is { } level && level == LevelOf(second) ? first[0].FreeCounters().FirstOrDefault() : null;
        return counter is null ? null : StepAnalysis.OffsetFrom(first[0], counter) - StepAnalysis.OffsetFrom(second[0], counter);
    }

    // A payer swaption on a notional of 1, with a yearly fixed leg.
    private Node Swaption(Node step, Node years, Node strike)
    {
        Node annuity = dynamics.Annuity(step, years);
        Function? closedForm = (isCertain || market.Scenarios is not null ? null : market.Rates) switch
        {
            Black model => new("black", x => SwaptionFormulas.Black(x[0], x[1], model.Volatility, x[2])),
            Bachelier model => new("bachelier", x => SwaptionFormulas.Bachelier(x[0], x[1], model.Volatility, x[2])),
            _ => null,
        };
        Node atExpiry = closedForm is null
            ? Node.Max(1 - dynamics.ZeroPrice(step, years) - (strike * annuity), 0)
            : annuity * closedForm[dynamics.ParRate(step, years), strike, dynamics.Time[step]];
        return Node.Mean(dynamics.Discount[step] * atExpiry);
    }

    private Node TableRate(Table declared, Node[] arguments)
    {
        TableOptions? choice = book.TableChoice(declared.Name) ?? (tables.TryGetValue(declared.Name, out RateTable? only) ? new TableOptions([only], 0) : null);
        if (choice is not var (options, chosen))
        {
            return declared.Default ?? Node.Missing($"the product reads the table `{declared.Name}`, but the job has no `tables.{declared.Name}`.");
        }

        Node ageToday = options.Select(table => table.AgeParameter).OfType<string>().Distinct().ToArray() switch
        {
            [] => 0,
            [var name] when product.Parameters.Select(parameter => parameter.Constant).Concat(product.Constants)
                .FirstOrDefault(each => each.Name == name) is { } age =>
                Rewrite(Node.Of(age)),
            var names => Node.Missing(
                $"`tables.{declared.Name}` improves by calendar year, and needs one parameter with the age today, "
                + $"but names {Wording.List(names, "and")}."),
        };
        return new Function(declared.Name, Rate)[[chosen, ageToday, .. arguments]];

        double Rate(ReadOnlySpan<double> x)
        {
            try
            {
                RateTable table = options[(int)x[0]];
                double today = table.AgeParameter is null ? double.NaN : x[1];
                return x.Length == 3 ? table.Rate(x[2], today) : table.SelectRate(x[2], x[3], today);
            }
            catch (InputException refusal) when (refusal.Place is null)
            {
                throw new InputException($"table `{declared.Name}`: {refusal.Cause}");
            }
        }
    }
}
