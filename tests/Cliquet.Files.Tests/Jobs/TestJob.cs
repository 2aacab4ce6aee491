using System.Text;
using Cliquet.Files.Jobs;
using Cliquet.Markets;

namespace Cliquet.Files.Tests.Jobs;

/// <summary>Jobs that live in memory.</summary>
internal static class TestJob
{
    public static JobReading Open(string yaml, params string[] settings) =>
        JobReader.Open(JobSettings.Load(
            new InputFiles(new Dictionary<string, byte[]> { ["job.yaml"] = Encoding.UTF8.GetBytes(yaml) }), "job.yaml").With(settings));

    public static Market MarketOf(string yaml, params string[] settings) => JobReader.ReadMarket(Open(yaml, settings));

    public static string Refusal(string yaml, params string[] settings) => Assert.Throws<InputException>(() => MarketOf(yaml, settings)).Message;
}
