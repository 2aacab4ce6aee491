using Cliquet.Language;
using Cliquet.Valuation;

namespace Cliquet.Reports.Charts;

/// <summary>Finds results that add up to another, for a waterfall. A sum that does not hold is never drawn.</summary>
internal static class Bridges
{
    private const double StandardErrors = 4;
    private const double Exactness = 1e-9;
    private const int MostSearched = 8;

    /// <summary>The sums that descriptions mark with +, − and =, after one that gives <c>value</c> exactly if none of those does.</summary>
    public static List<WaterfallStep[]> Among(IReadOnlyList<Figure> results, IReadOnlyCollection<string> productResults)
    {
        List<Sum> sums = [.. results.Select((_, at) => Marked(results, at)).OfType<Sum>()];
        if (results.FirstOrDefault(figure => figure.Name == ProductGraph.ValueName) is { } value && !sums.Exists(sum => sum.Total == value))
        {
            Figure[] own = [.. results.Where(figure => figure != value && productResults.Contains(figure.Name))];
            Figure[] added = [.. results.Where(figure => figure.Name is "certainty_equivalent" or "time_value")];
            sums.InsertRange(0, (Identity(own, value) ?? Identity(added, value)) is { } found ? [found] : []);
        }

        // A sum that starts from the total before it goes on in the same chart.
        List<WaterfallStep[]> bridges = [];
        foreach ((int at, Sum sum) in sums.Index())
        {
            WaterfallStep[] steps = [.. sum.Terms.Select((term, i) => Step(term, isTotal: i == 0)), Step(new Term(sum.Total, 1), isTotal: true)];
            if (at > 0 && sums[at - 1].Total == sum.Terms[0].Figure)
            {
                bridges[^1] = [.. bridges[^1], .. steps[1..]];
            }
            else
            {
                bridges.Add(steps);
            }
        }

        return bridges;
    }

    private static WaterfallStep Step(Term term, bool isTotal) => new(Labels.Of(term.Figure), term.Amount, isTotal);

    // It starts from the result before the first sign, or else from the nearest earlier one that makes it hold.
    private static Sum? Marked(IReadOnlyList<Figure> results, int at)
    {
        static int SignOf(Figure figure) => figure.Description switch { ['+', ..] => 1, ['−' or '-' or '–', ..] => -1, _ => 0 };

        Figure total = results[at];
        Term[] changes = [.. results.Take(at).Reverse().Select(figure => new Term(figure, SignOf(figure))).TakeWhile(term => term.Sign != 0).Reverse()];
        if (total.Description is not ['=', ..] || changes.Length == 0)
        {
            return null;
        }

        IEnumerable<Term[]> tries = results.Take(at - changes.Length).Reverse().Select(start => (Term[])[new Term(start, 1), .. changes]);
        return tries.Append(changes).Select(terms => new Sum(terms, total)).FirstOrDefault(sum => sum.Holds(StandardErrors));
    }

    // Of the signed sums that give the total to rounding, the longest in which no shorter one hides. Of two as long, the one with larger terms.
    private static Sum? Identity(Figure[] figures, Figure total)
    {
        IEnumerable<Term[]> choices = [[]];
        foreach (Figure figure in figures.Where(figure => figure.Estimate.Value != 0).Take(MostSearched))
        {
            choices = choices.SelectMany(terms => new[] { terms, [.. terms, new Term(figure, 1)], [.. terms, new Term(figure, -1)] });
        }

        Term[][] exact = [.. choices.Where(terms => terms.Length > 0 && new Sum(terms, total).Holds(0))];
        Term[]? longest = exact.Where(terms => !Array.Exists(exact, other => other.Length < terms.Length && other.All(terms.Contains)))
            .Where(terms => terms.Length > 1)
            .MaxBy(terms => (terms.Length, terms.Min(term => Math.Abs(term.Amount))));
        return longest is null ? null : new Sum([.. longest.OrderByDescending(term => term == longest.MaxBy(each => Math.Abs(each.Amount)))], total);
    }

    private sealed record Term(Figure Figure, int Sign)
    {
        public double Amount => Sign * Figure.Estimate.Value;
    }

    private sealed record Sum(Term[] Terms, Figure Total)
    {
        // Errors on the same paths can be correlated in any way, so they are added and not their squares.
        public bool Holds(double standardErrors) =>
            Math.Abs(Terms.Sum(term => term.Amount) - Total.Estimate.Value)
            <= (standardErrors * (Total.Estimate.StandardError + Terms.Sum(term => term.Figure.Estimate.StandardError)))
                + (Exactness * Terms.Max(term => Math.Abs(term.Amount)));
    }
}
