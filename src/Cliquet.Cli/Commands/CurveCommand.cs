using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Markets;
using Cliquet.Reports;
using Cliquet.Valuation;

namespace Cliquet.Cli.Commands;

internal sealed class CurveCommand : CliquetCommand
{
    private const int UsualYears = 150;

    private static readonly string[] FileKeys = ["sheet", "column", "date", "unit"];

    private readonly Argument<string> source = new("FILE") { Description = "A job (.yaml), a table of maturities and rates, or EIOPA's workbook." };
    private readonly Option<bool> swaps = new("--swaps") { Description = "The table holds par swap rates, not zero rates." };

    public CurveCommand()
        : base(
            "curve",
            "Show a curve as it was read or fitted: zero, forward and par rates and discount factors.",
            "cliquet curve job.yaml",
            "cliquet curve swaps.csv --swaps --years 30",
            "cliquet curve EIOPA_RFR_20251231_Term_Structures.xlsx --set market.curve.country=Sweden")
    {
        Add(source);
        Add(swaps);
        Add(new Option<string>("--years") { HelpName = "N", Description = $"The last maturity to show. By default the curve's last, up to {UsualYears}." });
        Add(CommonOptions.Set | CommonOptions.Report);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        JobReading reading = Open(invocation);
        Section section = MarketSection.Open(reading.Root, "{ curve: { flat: 3% } }").Require("curve", "{ flat: 3% }").Section();
        CurveReading read = Read(section);
        section.RefuseUnused();
        double lastYears = invocation.WholeNumber("--years", 1, (long)YieldCurve.LongestMaturity) ?? Math.Min(read.Curve.LastMaturity, UsualYears);
        ReportTable table = TableOf(read, lastYears);
        string compounding = read.Compounding == Compounding.Annual ? "annually" : "continuously";
        return invocation.OpenOutput().Write(new Report(read.Source)
        {
            Results = read.Alpha is { } alpha ? [new Figure("alpha", "Smith-Wilson's speed of convergence", new Estimate(alpha, 0))] : [],
            Tables = [table],
            MainTable = table,
            Notes = [$"Zero and forward rates are compounded {compounding}. A forward rate runs from the row above. Par rates pay yearly.", .. reading.Notes],
            Run = invocation.Record(reading),
        });
    }

    // A refusal names the key that would settle it, and a bare file has no job to write that key in.
    private static CurveReading Read(Section section)
    {
        try
        {
            return CurveSection.ReadInDetail(section);
        }
        catch (InputException refusal) when (refusal.Cause.Contains("under `swap_rates`", StringComparison.Ordinal))
        {
            throw new InputException($"{refusal.Cause} On the command line, `--swaps` reads a table as swap rates.", refusal.Place);
        }
        catch (InputException refusal) when (Array.Find(FileKeys, key => refusal.Cause.Contains($"with `{key}`", StringComparison.Ordinal)) is { } key)
        {
            throw new InputException($"{refusal.Cause} On the command line, add `--set market.curve.{key}=…`.", refusal.Place);
        }
    }

    private static ReportTable TableOf(CurveReading read, double lastYears)
    {
        YieldCurve curve = read.Curve;
        double[] years =
            [.. Enumerable.Range(1, (int)lastYears).Select(year => (double)year).Union(curve.Maturities.Where(quoted => quoted <= lastYears)).Order()];
        NumberColumn Rates(string name, Func<double, int, double?> rate) => new(name, [.. years.Select(rate)]) { IsPercent = true, Decimals = 4 };
        return new ReportTable("curve", "",
        [
            new NumberColumn("maturity", [.. years.Cast<double?>()]),
            Rates("zero_rate", (at, _) => curve.ZeroRate(at, read.Compounding)),
            Rates("forward_rate", (at, row) => curve.ForwardRate(row == 0 ? 0 : years[row - 1], at, read.Compounding)),
            Rates("par_rate", (at, _) => curve.ParRate(at)),
            new NumberColumn("discount_factor", [.. years.Select(at => (double?)curve.Discount(at))]) { Decimals = 6 },
        ]);
    }

    private JobReading Open(Invocation invocation)
    {
        string path = invocation.Parsed.GetRequiredValue(source);
        bool holdsSwaps = invocation.Parsed.GetValue(swaps);
        if (Path.GetExtension(path).ToLowerInvariant() is ".yaml" or ".yml" or ".json" or ".cliquet")
        {
            return holdsSwaps ? throw new InputException("--swaps is for a table. A job says `swap_rates` itself.") : invocation.OpenJob(path);
        }

        return invocation.Open(
            JobSettings.Empty(invocation.Files).With(holdsSwaps ? "market.curve.swap_rates" : "market.curve.file", path, new Place("the command line")));
    }
}
