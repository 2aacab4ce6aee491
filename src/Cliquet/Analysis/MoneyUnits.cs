using System.Runtime.CompilerServices;
using Cliquet.Language;
using Cliquet.Language.Graph;

namespace Cliquet.Analysis;

/// <summary>
/// Tells amounts of money from pure numbers, to label charts. The language has no units, so the parameters that are amounts are
/// recognised by their names, and the rest follows from the formulas. Not for use from several threads.
/// </summary>
internal sealed class MoneyUnits(ProductGraph product)
{
    private static readonly string[] MoneyWords =
        ["premium", "capital", "amount", "sum", "benefit", "notional", "cover", "fee", "cost", "assured", "insured", "deposit", "account", "balance"];

    private static readonly string[] OtherWords = ["years", "term", "rate", "share", "factor", "multiple", "ratio", "quota"];

    private readonly Dictionary<object, int?> powers = [];
    private readonly bool knowsMoney = product.Parameters.Any(IsMoney);

    public static bool IsMoney(Parameter parameter) =>
        !parameter.IsPercent && parameter.Name.Split('_') is var words && words.Any(MoneyWords.Contains) && !words.Any(OtherWords.Contains);

    /// <summary>1 for an amount and 0 for a pure number. Null if that cannot be told.</summary>
    public int? PowerOf(Node node)
    {
        if (!knowsMoney || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            return null;
        }

        return powers.TryGetValue(node, out int? known) ? known : powers[node] = node.Operation switch
        {
            // A large number in a formula may well be an amount.
            Operation.Number => Math.Abs(node.Number) < 1000 ? 0 : null,
            Operation.Constant when node.Constant.Parameter != Constant.NoParameter && product.Parameters[node.Constant.Parameter] is var parameter
                && (IsMoney(parameter) || parameter.Equation is not null) => IsMoney(parameter) ? 1 : 0,
            Operation.Constant => PowerOf(node.Constant.Definition),
            Operation.Read => PowerOf(node.Series),
            Operation.Multiply => PowerOf(node[0]) + PowerOf(node[1]),
            Operation.Divide => PowerOf(node[0]) - PowerOf(node[1]),
            Operation.Add or Operation.Subtract or Operation.Min or Operation.Max => node.Operands.Max(PowerOf),
            Operation.If => node.Operands[1..].Max(PowerOf),
            Operation.Negate or Operation.Abs or Operation.Floor or Operation.Mean or Operation.StandardDeviation
                or Operation.Quantile or Operation.RealWorld => PowerOf(node[0]),
            Operation.Sum or Operation.Largest or Operation.Smallest or Operation.PresentValue or Operation.ConditionalValue => PowerOf(node[2]),
            Operation.Power or Operation.Sqrt => PowerOf(node[0]) == 0 ? 0 : null,
            _ => 0,
        };
    }

    // A start settles it, unless it is a plain 0. While its rule is read, a series counts as its start.
    private int? PowerOf(Series series)
    {
        if (!powers.TryGetValue(series, out int? power))
        {
            powers[series] = power = series.Start is { } start ? PowerOf(start.Definition) : 0;
            if (series.Rule is { } rule && series.Start?.Definition.Is(0) != false)
            {
                powers[series] = power = PowerOf(rule);
            }
        }

        return power;
    }
}
