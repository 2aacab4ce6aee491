namespace Cliquet.Language.Graph;

/// <summary>Puts formulas in an order in which each comes after those that it needs, or spells out the cycle that prevents it.</summary>
internal static class EvaluationOrder
{
    public static List<Constant> Of(IReadOnlyList<Constant> constants) =>
        Sort(constants, constant => Needs(constant.Definition), suffix: "", advice: "");

    /// <summary>
    /// The order within one step. A read such as <c>x[t - lag]</c> may or may not fall on the current step: x comes first
    /// unless that makes a cycle, and then the read is checked once the parameters are known.
    /// </summary>
    public static List<Series> Of(IReadOnlyList<Series> series)
    {
        const string Advice = " One of them must look back, as in `[t-1]`.";
        Dictionary<Series, List<Node>> needs = series.ToDictionary(each => each, _ => new List<Node>());
        CurrentRead[] reads = [.. series.Where(each => each.Rule is not null).SelectMany(StepAnalysis.ReadsOfCurrentStep)];
        for (Likelihood likelihood = Likelihood.Sure; likelihood <= Likelihood.Unknown; likelihood++)
        {
            foreach ((Series reader, Node read, _) in reads.Where(read => read.Likelihood == likelihood))
            {
                if (likelihood == Likelihood.Sure || !Reaches(read.Series, reader, needs))
                {
                    needs[reader].Add(read);
                }
            }
        }

        return Sort(series, each => needs[each], "[t]", Advice);
    }

    /// <summary>The general case: <paramref name="needs"/> gives nodes whose subjects must come first.</summary>
    public static List<T> Sort<T>(IReadOnlyList<T> symbols, Func<T, List<Node>> needs, string suffix, string advice)
        where T : Symbol
    {
        List<T> order = [];
        HashSet<T> started = [];
        HashSet<T> finished = [];

        // A depth-first search with its own stack, since a product may chain thousands of formulas.
        List<Visit<T>> trail = [];
        foreach (T root in symbols)
        {
            Enter(root);
            while (trail.Count > 0)
            {
                Visit<T> visit = trail[^1];
                if (visit.Needs.TryDequeue(out Node? need))
                {
                    var needed = (T)need.Subject!;
                    if (!Enter(needed) && !finished.Contains(needed))
                    {
                        string[] names = [.. trail.SkipWhile(each => each.Symbol != needed).Select(each => each.Symbol.Name + suffix)];
                        string chain = string.Join(" needs ", names.Length > 20 ? [.. names[..10], "…", .. names[^9..]] : names);
                        throw new InputException($"these formulas form a cycle: {chain} needs {names[0]}.{advice}", need.Place ?? visit.Symbol.Place);
                    }
                }
                else
                {
                    finished.Add(visit.Symbol);
                    order.Add(visit.Symbol);
                    trail.RemoveAt(trail.Count - 1);
                }
            }
        }

        return order;

        bool Enter(T symbol)
        {
            bool isNew = started.Add(symbol);
            if (isNew)
            {
                trail.Add(new Visit<T>(symbol, new Queue<Node>(needs(symbol))));
            }

            return isNew;
        }
    }

    private static List<Node> Needs(Node formula) => formula.Parts().FindAll(part => part.Operation == Operation.Constant);

    private static bool Reaches(Series from, Series goal, Dictionary<Series, List<Node>> needs)
    {
        HashSet<Series> seen = [from];
        Stack<Series> open = new([from]);
        while (open.TryPop(out Series? next))
        {
            foreach (Node read in needs[next].Where(read => seen.Add(read.Series)))
            {
                open.Push(read.Series);
            }
        }

        return seen.Contains(goal);
    }

    private sealed record Visit<T>(T Symbol, Queue<Node> Needs);
}
