using Cliquet.Analysis;
using Cliquet.Language;
using Cliquet.Reports.Charts;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>A part of the answer, set large at the top of a page.</summary>
/// <param name="Label">What it is.</param>
/// <param name="Text">A rounded number or a verdict.</param>
/// <param name="Remark">What stands small beside it, such as the standard error.</param>
internal sealed record Headline(string Label, string Text, string Remark = "")
{
    public const int Most = 4;

    // After a product's solved parameters, these say the most.
    private static readonly string[] Leading =
        ["best_estimate", ProductGraph.ValueName, "value_with_surrender", "customer_value", "guarantee", "time_value"];

    public static Headline Of(string label, Estimate estimate, bool isPercent = false)
    {
        double factor = isPercent ? 100 : 1;
        string sign = isPercent ? "%" : "";
        (string number, string error) = Rounding.Pair(new Estimate(factor * estimate.Value, factor * estimate.StandardError));
        return new Headline(label, number + sign, error.Length > 0 ? $"± {error}{sign}" : "");
    }

    /// <summary>The usual choice among a valuation's results.</summary>
    public static IEnumerable<Headline> Among(IReadOnlyList<Figure> results, ProductGraph? product)
    {
        bool IsSolved(Figure figure) => product?.Parameters.Any(parameter => parameter.Name == figure.Name && parameter.Equation is not null) == true;
        bool IsRate(Figure figure) =>
            product?.Results.FirstOrDefault(result => result.Name == figure.Name) is { } own && own != product.Value
            && new MoneyUnits(product).PowerOf(own.Formula) == 0 && Math.Abs(figure.Estimate.Value) <= 2;

        IEnumerable<Figure> chosen = results.Where(IsSolved).Take(2).Concat(Leading.SelectMany(name => results.Where(figure => figure.Name == name)));
        return (chosen.Any() ? chosen.Distinct() : results).Take(Most).Select(figure => Of(Labels.Of(figure), figure.Estimate, IsRate(figure)));
    }
}
