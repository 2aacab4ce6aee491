using Cliquet.Language.Graph;

namespace Cliquet.Reports.Audit;

/// <summary>
/// Writes a sum, product, largest, smallest or present value with one row of the workings for each term. If a parameter can move
/// the range, there are rows to spare, and each term counts only while it lies inside. A range beyond them gives #N/A.
/// </summary>
internal sealed class Sums(Translator translator)
{
    private const int FewestSpareTerms = 50;

    // Stands in for the engine's infinity, which the largest or smallest of no terms is.
    private const double Huge = 1e307;

    private readonly Workings workings = translator.Workings;

    public Code Write(Node node, Scope scope)
    {
        (LookupKey from, LookupKey to) = (translator.Key(node[0], scope), translator.Key(node[1], scope));
        (string function, string label, double ofNone) = node.Operation switch
        {
            Operation.Product => ("PRODUCT", "product", 1),
            Operation.Largest => ("MAX", "largest", -Huge),
            Operation.Smallest => ("MIN", "smallest", Huge),
            _ => ("SUM", node.Operation == Operation.PresentValue ? "present value" : "sum", 0),
        };
        bool canChange = from.CanChange || to.CanChange;
        (double first, double last) = (Math.Round(from.Value), Math.Round(to.Value));
        (double lowest, double highest) = (from.CanChange ? Lowest(first) : first, to.CanChange ? Highest(node, last) : last);
        if (!(Math.Abs(lowest) <= int.MaxValue && Math.Abs(highest) <= int.MaxValue))
        {
            return Code.Undefined;
        }

        if (highest < lowest)
        {
            return canChange ? Code.If(Code.Compare(to.Code, "<", from.Code), ofNone, Code.Undefined) : ofNone;
        }

        if (!canChange && AsRange(node, (int)first, (int)last, scope) is { } range)
        {
            return Code.Call(function, range);
        }

        int head = workings.Reserve((long)(highest - lowest) + (canChange ? 4 : 2));
        (int top, Code start, Code end) = canChange
            ? (head + 3, workings.Set(head + 1, null, "from", from.Code, from.Value), workings.Set(head + 2, null, "to", to.Code, to.Value))
            : (head + 1, default, default);
        int row = top;
        for (int at = (int)lowest; at <= highest; at++, row++)
        {
            Code counter = Workings.Counters(row);
            Scope inner = scope.With(node.Counter, at, counter) with { Owner = FormattableString.Invariant($"{scope.Owner}, {node.Counter.Name} = {at}") };
            (Code term, double value) = Term(node, at, inner);
            Code isInside = Code.Call("AND", Code.Compare(start, "<=", counter), Code.Compare(counter, "<=", end));
            double? counted = at >= first && at <= last ? value : null;
            workings.SetTerm(row, node.Counter.Name, at, canChange ? Code.If(isInside, term, Code.Quoted("")) : term, counted);
        }

        Code total = Code.Call(function, Workings.Values(top, row - 1));
        if (canChange)
        {
            Code listed = Workings.Counters(top, row - 1);
            Code isListed = Code.Call("ISNUMBER", Code.Position(start, listed) + Code.Position(end, listed));
            total = Code.If(Code.Compare(end, "<", start), ofNone, Code.If(isListed, total, Code.Undefined));
        }

        return workings.Set(head, scope.Owner, $"{label} over {node.Counter.Name}", total, translator.ValueOf(node, scope));
    }

    private int Spare => Math.Max(translator.Path.Last, FewestSpareTerms);

    private double Lowest(double present) => double.IsNaN(present) ? 0 : present < 0 ? present - Spare : Math.Max(present - Spare, 0);

    // Terms that read steps cannot go on past the last.
    private double Highest(Node node, double present)
    {
        bool readsSteps = node.Operation == Operation.PresentValue
            || node[2].Parts().Exists(part => part.Operation.ReadsStep() && part[0].FreeCounters().Contains(node.Counter));
        return double.IsNaN(present) || (readsSteps && present <= translator.Path.Last) ? translator.Path.Last : present + Spare;
    }

    private (Code Formula, double Value) Term(Node node, int at, Scope inner)
    {
        (Code amount, double value) = (translator.Write(node[2], inner), translator.ValueOf(node[2], inner));
        if (node.Operation != Operation.PresentValue)
        {
            return (amount, value);
        }

        return at >= 0 && at <= translator.Path.Last
            ? (StepLayout.Cell(translator.Layout.ColumnRead(node), at) * amount, translator.Path.Of(translator.Path.Levels[^1], (Counter.Step, at)) * value)
            : (Code.Undefined, double.NaN);
    }

    // Terms that only read one step after another are cells that exist already.
    private Code? AsRange(Node node, int first, int last, Scope scope)
    {
        Node read = node[2];
        if (node.Operation == Operation.PresentValue || read.Operation is not (Operation.Read or Operation.Index or Operation.Discount)
            || StepAnalysis.OffsetFrom(read[0], node.Counter) is not { } offset)
        {
            return null;
        }

        (int earliest, int latest) = translator.Layout.Readable(read, scope);
        return first + offset >= earliest && last + offset <= latest
            ? StepLayout.Cell(translator.Layout.ColumnRead(read), first + offset, last + offset)
            : Code.Undefined;
    }
}
