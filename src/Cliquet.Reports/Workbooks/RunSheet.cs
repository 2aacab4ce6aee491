namespace Cliquet.Reports.Workbooks;

/// <summary>The record of a run: one row for each setting, by the dotted path that <c>--set</c> takes, and one for each input.</summary>
internal static class RunSheet
{
    public static Sheet Of(RunRecord run, string name) => new(name, [44, 70],
    [
        .. Block("Run", "", [new("version", RunRecord.Version), new("command", CommandOf(run)), .. run.Options!, new("paths used", run.Paths)]),
        .. Block("Job", "Every setting, defaults included", run.Job!),
        .. Block("Input", "SHA-256", run.Inputs.Select(Boxed)),
        .. Block("Built-in product", "SHA-256", run.BuiltInProducts.Select(Boxed)),
    ]);

    private static string CommandOf(RunRecord run) => string.Join(' ', run.Arguments.Prepend(run.Command));

    private static KeyValuePair<string, object?> Boxed(KeyValuePair<string, string> hash) => new(hash.Key, hash.Value);

    private static SheetCell[][] Block(string heading, string explanation, IEnumerable<KeyValuePair<string, object?>>? entries) =>
        (entries ?? []).SelectMany(entry => Rows(entry.Key, entry.Value)).ToArray() is { Length: > 0 } rows
            ? [[SheetCell.Heading(heading), SheetCell.Heading(explanation)], .. rows, []]
            : [];

    private static IEnumerable<SheetCell[]> Rows(string key, object? value) => value switch
    {
        null => [],
        IReadOnlyDictionary<string, object> map => map.SelectMany(entry => Rows($"{key}.{entry.Key}", entry.Value)),
        IEnumerable<object?> items => items.SelectMany((item, i) => Rows(FormattableString.Invariant($"{key}[{i + 1}]"), item)),
        bool truth => [[SheetCell.Of(key), SheetCell.Of(truth ? "true" : "false")]],
        _ => [[SheetCell.Of(key), SheetCell.Of(FormattableString.Invariant($"{value}"))]],
    };
}
