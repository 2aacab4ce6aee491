using System.Text;
using Cliquet.Files.Jobs;
using Cliquet.Markets;

namespace Cliquet.Files.Tests.Curves;

/// <summary>Reads a job's market beside one file, which is called <c>f</c>.</summary>
internal static class CurveJobs
{
    public static Market ReadMarket(string market, byte[] file)
    {
        var files = new InputFiles(new Dictionary<string, byte[]> { ["job.yaml"] = Encoding.UTF8.GetBytes($"market: {{ {market} }}"), ["f"] = file });
        return JobReader.ReadMarket(JobReader.Open(JobSettings.Load(files, "job.yaml")));
    }

    public static YieldCurve Read(string keys, byte[] file) => ReadMarket($"curve: {{ {keys} }}", file).Curve;

    public static YieldCurve Read(string keys, string file = "") => Read(keys, Encoding.UTF8.GetBytes(file));

    public static byte[] Shared(string path) => File.ReadAllBytes(Repository.Shared("data/" + path));

    public static double Rate(this YieldCurve curve, double years) => curve.ZeroRate(years, Compounding.Annual);

    public static void Refuses(Func<object> read, string part) =>
        Assert.True(Assert.Throws<InputException>(read).Message is var message && message.Contains(part, StringComparison.Ordinal), message);
}
