using System.Text.RegularExpressions;
using Cliquet.Analysis;
using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Valuation;

namespace Cliquet.Reports.Charts;

/// <summary>What reports call a product's quantities and their units.</summary>
internal static partial class Labels
{
    // Results that a job adds, in the units of `value`.
    private static readonly string[] ValuesAdded = ["certainty_equivalent", "time_value", "surrender_option", "value_with_surrender", "customer_value"];

    public static string Of(Figure figure) => Of(figure.Name, figure.Description);

    /// <summary>The description, without a leading sign or a closing reference such as "(equation 3)"; or else the name.</summary>
    public static string Of(string name, string? description) => Capitalised(Trimmings().Replace(description ?? "", "")) ?? name;

    /// <summary>With a capital first letter; null if there is no text.</summary>
    public static string? Capitalised(string? text) => text is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : null;

    /// <summary>The scale of a result whose values go up to a size.</summary>
    public static Scale ScaleOf(string name, ProductGraph product, double largest)
    {
        Result? result = product.Results.FirstOrDefault(each => each.Name == name) ?? (ValuesAdded.Contains(name) ? product.Value : null);
        int? power = result is null ? null : new MoneyUnits(product).PowerOf(result.Formula);
        return ScaleOf(name, result is not null && result == product.Value ? 1 : power, largest);
    }

    /// <summary>The scale for a <see cref="MoneyUnits.PowerOf(Node)"/>. Small pure numbers are rates or shares, and are shown in percent.</summary>
    public static Scale ScaleOf(string name, int? power, double largest) => power switch
    {
        1 => new Scale(name, Scale.Currency),
        0 => largest <= 1 ? Scale.Percent(name) : new Scale(name, "pure number"),
        _ => new Scale(name, "the product's units"),
    };

    [GeneratedRegex(@"^([+−–=-] +|of which )| \((equation|section)s? [^()]*\)$")]
    private static partial Regex Trimmings();
}
