using System.Text;
using Cliquet.Files.Jobs;
using Cliquet.Markets;

namespace Cliquet.Files.Tests.Scenarios;

/// <summary>Reads <c>market.scenarios</c> from files that are named <c>a.csv</c>, <c>b.csv</c> and so on.</summary>
internal static class ScenarioJob
{
    public static ScenarioSet Read(string settings, params string[] contents) => Open(settings, [.. contents.Select(Encoding.UTF8.GetBytes)]).Set;

    public static (ScenarioSet Set, IReadOnlyList<string> Notes) Open(string settings, params byte[][] contents) =>
        Open(settings, new InputFiles(contents.Index().ToDictionary(file => $"{(char)('a' + file.Index)}.csv", file => file.Item)));

    public static (ScenarioSet Set, IReadOnlyList<string> Notes) Open(string settings, InputFiles files)
    {
        JobReading reading = JobReader.Open(JobSettings.Empty(files).With($"market.scenarios={{ {settings} }}"));
        return (JobReader.ReadMarket(reading).Scenarios, reading.Notes);
    }
}
