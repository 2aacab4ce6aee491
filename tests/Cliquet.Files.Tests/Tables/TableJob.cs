using System.Text;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tables;
using Cliquet.Tables;

namespace Cliquet.Files.Tests.Tables;

/// <summary>Reads one table of a job, whose file is <c>t.csv</c> whatever its content.</summary>
internal static class TableJob
{
    public static RateTable Read(string settings, string content = "", string name = "mortality") =>
        Read(new InputFiles(new Dictionary<string, byte[]> { ["t.csv"] = Encoding.UTF8.GetBytes(content) }), settings, name);

    /// <summary>Paths are relative to <c>../shared/data</c>.</summary>
    public static RateTable Published(string settings) => Read(new InputFiles(Repository.Shared("data")), settings, "mortality");

    public static double At(this RateTable table, double age) => table.Rate(age, double.NaN);

    public static double At(this RateTable table, double entryAge, double policyYear) => table.SelectRate(entryAge, policyYear, entryAge);

    private static RateTable Read(InputFiles files, string settings, string name) =>
        TablesSection.Read(JobReader.Open(JobSettings.Empty(files).With($"tables.{name}={settings}")).Root["tables"], ["mortality", "lapse"])[name];
}
