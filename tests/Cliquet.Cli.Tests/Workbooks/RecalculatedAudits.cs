using System.Text.Json;

namespace Cliquet.Cli.Tests.Workbooks;

/// <summary>The audit workbook of every case, as written and as LibreOffice recalculates it, beside the engine's own tables.</summary>
public sealed class RecalculatedAudits : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly Dictionary<string, JsonElement> tables = [];

    public RecalculatedAudits()
    {
        if (LibreOffice.Program is null)
        {
            return;
        }

        AuditCases.WriteInputs(folder);
        List<string> copies = [];
        void Copy(string name, string copy, params (string, double)[] changes)
        {
            copies.Add(folder.PathOf($"{name}.{copy}.xlsx"));
            LibreOffice.CopyWithoutValues(Written(name), copies[^1], changes);
        }

        foreach ((string name, AuditCase audit) in AuditCases.All)
        {
            string product = audit.Product.Contains('\n') ? Path.GetFileName(folder.Write($"{name}.cliquet", audit.Product)) : audit.Product;
            Outcome.Of($"init {product} --output {name}.yaml", folder).Succeeded();
            string explain = $"explain {name}.yaml --path 3 --set simulation.paths=256 {audit.Options} --format json";
            tables[$"{name}.same"] = Outcome.Of($"{explain} --output {name}.xlsx", folder).Json.GetProperty("tables");
            Copy(name, "same");
            if (audit.Changes.Length > 0)
            {
                IEnumerable<string> changes =
                    audit.Changes.Select(change => FormattableString.Invariant($"--set parameters.{change.Name.TrimStart('_')}={change.Value}"));
                tables[$"{name}.changed"] = Outcome.Of($"{explain} {string.Join(' ', changes)}", folder).Json.GetProperty("tables");
                Copy(name, "changed", audit.Changes);
            }
        }

        Copy("terminal-bonus", "fixed", ("term", 4));
        Copy("awkward", "unlisted", ("n", 500));
        Copy("terminal-bonus", "overtyped", ("premium_share", 1));
        Copy("german-smoothed", "unmet", ("corridor_low", 0.5));
        LibreOffice.Recalculate(copies, folder.PathOf("recalculated"));
    }

    public void Dispose() => folder.Dispose();

    internal string Written(string name) => folder.PathOf($"{name}.xlsx");

    internal JsonElement Engine(string name, string copy) => tables[$"{name}.{copy}"];

    internal SavedWorkbook Recalculated(string name, string copy) => new(folder.PathOf("recalculated"), $"{name}.{copy}");
}
