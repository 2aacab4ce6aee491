using System.Globalization;
using Cliquet.Language;

namespace Cliquet.Reports.Html;

/// <summary>The end of a report, from which the run can be repeated: the job's settings, the product's text and the inputs' hashes.</summary>
internal static class Assumptions
{
    // Keys whose numbers are rates wherever they stand in a job.
    private static readonly string[] RateKeys =
    [
        "flat", "zero_rates", "swap_rates", "shift", "credit_adjustment", "ultimate_forward_rate", "volatility", "drift", "initial_rate", "long_run_rate",
    ];

    public static Markup Of(RunRecord run) => $"{Settings(run)}{ProductText(run)}{Inputs(run)}";

    private static Markup Settings(RunRecord run)
    {
        Setting[] all = [.. Flatten([], run.Job)];
        Setting[] parameters = [.. all.Where(setting => setting.Path is ["parameters", _])];
        Markup ParameterRow(Setting setting)
        {
            Parameter? parameter = run.Product?.Parameters.FirstOrDefault(each => each.Name == setting.Path[1]);
            return $"""
                <tr><th scope="row"><code>{setting.Path[1]}</code><span class="aside">{parameter?.Description}</span></th>
                <td class="n">{Spell(setting.Value, parameter?.IsPercent == true)}</td></tr>
                """;
        }

        Markup Row(Setting setting) => $"""
            <tr><th scope="row"><code>{string.Join('.', setting.Path)}</code></th>
            <td class="n">{Spell(setting.Value, setting.Path.Any(RateKeys.Contains))}</td></tr>
            """;

        static Markup? Block(string heading, Markup[] rows) =>
            rows.Length > 0 ? Markup.Of($"<div><h3>{heading}</h3><table>{rows}</table></div>") : null;

        IEnumerable<Setting> options = Flatten([], run.Options).Select(option => option with { Path = ["--" + option.Path[0].Replace('_', '-')] });
        Markup? first = Block("Parameters", [.. parameters.Select(ParameterRow)]);
        Markup? second = Block("Market and method", [.. all.Except(parameters).Concat(options.Where(option => option.Value is not false)).Select(Row)]);
        string varied = run.Options.ContainsKey("for") || run.Options.ContainsKey("vary")
            ? " The keys under --for and --vary are shown as the job gives them."
            : "";
        return first is null && second is null ? Markup.Empty : Markup.Of($"""
            <section class="assumptions"><h2>Assumptions</h2><p class="aside">Every setting of the job, defaults included.{varied}</p>
            <div class="columns">{first}{second}</div></section>

            """);
    }

    private static Markup? ProductText(RunRecord run)
    {
        static Markup Line(string line) =>
            line.IndexOf('#', line.StartsWith("title", StringComparison.Ordinal) ? line.LastIndexOf('"') + 1 : 0) is >= 0 and int at
            ? Markup.Of($"{line[..at]}<i>{line[at..]}</i>\n")
            : Markup.Of($"{line}\n");

        return run.Product is not { } product ? null : Markup.Of($"""
            <section><h2>The product's formulas</h2>
            <pre class="product" tabindex="0">{product.Text.ReplaceLineEndings("\n").TrimEnd().Split('\n').Select(Line)}</pre></section>

            """);
    }

    private static Markup? Inputs(RunRecord run)
    {
        Markup[] rows = [.. run.Inputs.Select(input => Markup.Of($"<tr><th scope=\"row\">{input.Key}</th><td><code>{input.Value}</code></td></tr>"))];
        return rows.Length == 0 ? null : Markup.Of($"""
            <section><h2>Inputs</h2>
            <table class="inputs"><thead><tr><th scope="col">File</th><th scope="col">SHA-256</th></tr></thead><tbody>{rows}</tbody></table></section>

            """);
    }

    private static IEnumerable<Setting> Flatten(string[] path, object? value) => value switch
    {
        null => [],
        IReadOnlyDictionary<string, object> map => map.SelectMany(entry => Flatten([.. path, entry.Key], entry.Value)),
        IEnumerable<object?> items => items.SelectMany(item => Flatten(path, item)),
        _ => [new Setting(path, value)],
    };

    private static string Spell(object value, bool isRate) => value switch
    {
        double rate when isRate => Wording.Percent(rate),
        double number => Math.Abs(number) is >= 1e4 and < 1e15 ? number.ToString("#,0.######", CultureInfo.InvariantCulture) : Wording.Number(number),
        bool truth => truth ? "true" : "false",
        _ => FormattableString.Invariant($"{value}"),
    };

    private sealed record Setting(string[] Path, object Value);
}
