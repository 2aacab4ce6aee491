using System.Globalization;
using Cliquet.Files.Tabular;
using Cliquet.Language;
using Cliquet.Products;
using Cliquet.Simulation;

namespace Cliquet.Files.Jobs;

/// <summary>A commented job that runs as it stands, with a stand-in for everything that the product needs.</summary>
internal static class JobTemplate
{
    private const int CommentColumn = 34;

    /// <summary>The job's text.</summary>
    /// <param name="product">What it values.</param>
    /// <param name="reference">The product's built-in name, or its path from the job.</param>
    public static string For(Product product, string reference)
    {
        string[] lines =
        [
            $"# {Wording.Printable(product.Title ?? product.Name)}",
            "# Paths are relative to this file. A rate may be written 0.035 or 3.5%.",
            $"# yaml-language-server: $schema={JobSchema.FileName}",
            "",
            $"product: {Scalar(reference)}",
            .. Section("parameters:", "the product's defaults; a line that is left out keeps its default", product.Parameters.Select(ParameterLine)),
            .. Section("tables:", "stand-ins; for your own, write { file: rates.csv, column: male }", product.Graph.Tables.Select(TableLine)),
            "",
            Line("market:", "stand-ins for your own figures"),
            Line("  curve:", "or EIOPA's workbook: { file: NAME.xlsx, country: Euro }"),
            "    flat: 4%",
            Line("    compounding: continuous", "or annual"),
            "  # rates: { model: hull-white, mean_reversion: 0.03, volatility: 0.8% }",
            "  equity:",
            "    volatility: 7.5%",
            Line("    drift: 6%", "expected return, for real-world results only"),
            .. product.IndexNames.Count > 0
                ? ["  indices:", .. product.IndexNames.Select(name => $"    {Scalar(name)}: {{ volatility: 10%, drift: 5% }}")]
                : Array.Empty<string>(),
            "",
            "simulation:",
            Line($"  paths: {Wording.Number(SimulationSettings.DefaultPaths)}", "or a tolerance for the standard error, such as tolerance: 0.1"),
            "  seed: 1",
            "",
        ];
        return string.Join('\n', lines);
    }

    private static string ParameterLine(Parameter parameter)
    {
        string comment = string.Join("; ", new[] { parameter.Description, parameter.RangeText }.Where(part => !string.IsNullOrEmpty(part)));
        return parameter.Default is { } value
            ? Line($"  {Scalar(parameter.Name)}: {Spell(value, parameter.IsPercent)}", comment)
            : Line($"  # {parameter.Name}:", $"{comment} (derived unless set)".TrimStart());
    }

    private static string TableLine(Table table)
    {
        string rates = table.Name.Contains("mortality", StringComparison.OrdinalIgnoreCase) ? "{ makeham: { a: 0.00022, b: 2.7e-6, c: 1.124 } }" : "2%";
        return table.Default is null ? $"  {Scalar(table.Name)}: {rates}" : Line($"  # {table.Name}: {rates}", "optional");
    }

    // The short spelling, unless it would read back as a different number.
    private static string Spell(double value, bool isPercent) =>
        (isPercent ? Wording.Percent(value) : Wording.Number(value)) is var brief && NumberText.TryParse(brief, out double back) && back == value
            ? brief
            : value.ToString("R", CultureInfo.InvariantCulture);

    private static string Scalar(string text) =>
        text.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.' or '/') && !text.Equals("null", StringComparison.OrdinalIgnoreCase)
            ? text
            : $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";

    private static string[] Section(string heading, string comment, IEnumerable<string> lines) => lines.Any()
        ? ["", Line(heading, comment), .. lines]
        : [];

    private static string Line(string setting, string comment) => comment.Length == 0
        ? setting
        : $"{setting,-CommentColumn} # {Wording.Printable(comment).TrimEnd()}";
}
