using Cliquet.Markets;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>market.curve</c>.</summary>
internal static class CurveSection
{
    public static YieldCurve Read(Section curve)
    {
        curve.Allow("flat", "compounding");
        Compounding compounding = curve.OrDefault("compounding", "annual").Choice("annual", "continuous") == "annual" ? Compounding.Annual : Compounding.Continuous;
        return curve.Require("flat", "3%").Number(rate => YieldCurve.Flat(rate, compounding));
    }
}
