using System.Security.Cryptography;
using System.Text;

namespace Cliquet.Reports.Html;

/// <summary>A report as one page that needs nothing else. Its content security policy lets it run its own scripts and fetch nothing.</summary>
internal static class HtmlReport
{
    /// <summary>The scripts that draw charts, in the order to load them.</summary>
    public static readonly string[] Scripts = ["echarts.min.js", "charts.js", "figures.js"];

    public const string Styles = "report.css";

    public static void Write(Report report, Stream output)
    {
        string styles = Asset(Styles);
        string[] scripts = report.Charts.Any(group => group.Charts.Count > 0) ? [.. Scripts.Select(Asset)] : [];
        string policy = $"default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; style-src {Hash(styles)}; "
            + $"script-src {(scripts.Length > 0 ? string.Join(' ', scripts.Select(Hash)) : "'none'")}";
        Markup? warning = scripts.Length == 0
            ? null
            : Markup.Of($"<noscript><p class=\"aside\">The charts need JavaScript. Their numbers are under each.</p></noscript>");
        Markup page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{report.Title}</title>
            <style>{Markup.Trusted(styles)}</style>
            </head>
            <body>
            <main class="report">
            <header><p class="kind">{KindOf(report.Run.Command)}</p><h1>{report.Title}</h1></header>
            {HtmlSections.Answer(report)}{warning}{HtmlSections.Charts(report.Charts)}{HtmlSections.Tables(report)}{Assumptions.Of(report.Run)}
            <footer>Cliquet {RunRecord.Version}</footer>
            </main>
            {scripts.Select(script => Markup.Of($"<script>{Markup.Trusted(script)}</script>\n"))}</body>
            </html>

            """;
        output.Write(Encoding.UTF8.GetBytes(page.ToString()));
    }

    /// <summary>One of <see cref="Scripts"/>, or <see cref="Styles"/>. A browser hashes it with line feeds, however it was checked out.</summary>
    public static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }

    private static string Hash(string text) => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";

    private static string KindOf(string? command) => command switch
    {
        "value" => "Market-consistent valuation",
        "solve" => "Solution",
        "optimize" => "Best design",
        "stress" => "Stress test",
        "scenarios" => "Scenario tests",
        "calibrate" => "Calibration",
        "verify" => "Verification",
        "explain" => "One path",
        _ => command ?? "",
    };
}
