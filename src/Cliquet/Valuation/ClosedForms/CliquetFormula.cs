using Cliquet.Markets;
using Cliquet.Numerics;

namespace Cliquet.Valuation.ClosedForms;

/// <summary>
/// The payoff of <c>equity-linked-cliquet</c> in closed form, when rates follow the curve (Nonnenmacher and Ruß, equation 5). The yearly
/// returns are independent, so each later year multiplies the value by that of its own factor 1 + max(g, x R): a bond and x calls.
/// </summary>
internal sealed record CliquetFormula(YieldCurve Curve, LognormalIndex Index, double NetPremium, int PremiumYears, int Term, double GuaranteedRate)
{
    private const double HighestParticipation = 20;

    /// <summary>For a job that values that product.</summary>
    public static CliquetFormula Of(ValuationJob job) => job.Market is { Curve: { } curve, Equity: { } index, Rates: null, Scenarios: null }
        ? new(curve, index, Given(job, "net_premium"), (int)Given(job, "premium_years"), (int)Given(job, "term"), Given(job, "guaranteed_rate"))
        : throw new InputException("the cliquet's closed form needs a lognormal index, and rates that follow the curve.");

    /// <summary>The job's value for a parameter that has a default.</summary>
    public static double Given(ValuationJob job, string name) =>
        job.Parameters.TryGetValue(name, out double value) ? value : job.Product.ParameterNamed(name).Default!.Value;

    /// <summary>The value of the final payoff at the end of year t, given the index at the years 0 to t.</summary>
    public double Value(double participation, params ReadOnlySpan<double> levels)
    {
        int now = Math.Max(levels.Length - 1, 0);
        double value = 0;
        for (int year = 1; year <= Term; year++)
        {
            double premium = year <= PremiumYears ? NetPremium : 0;
            value = year <= now
                ? (value + premium) * (1 + Math.Max(GuaranteedRate, participation * ((levels[year] / levels[year - 1]) - 1)))
                : (value + (premium * Curve.Discount(year - 1) / Curve.Discount(now))) * ValueOfFactor(participation, year);
        }

        return value;
    }

    /// <summary>The participation at which the payoff is worth the net premiums less the hidden cost (equations 6 and 12), if there is one.</summary>
    public double? FairParticipation(double hiddenCost = 0)
    {
        double budget = (NetPremium * Enumerable.Range(0, PremiumYears).Sum(year => Curve.Discount(year))) - hiddenCost;
        return new Roots(participation => Value(participation) - budget).Between(0, HighestParticipation, accuracy: 1e-12);
    }

    // At the start of the year. Above the guarantee, x R − g = x (growth − strike) with strike = 1 + g / x.
    private double ValueOfFactor(double participation, int year)
    {
        double discount = Curve.Discount(year) / Curve.Discount(year - 1);
        if (participation == 0)
        {
            return discount * (1 + Math.Max(GuaranteedRate, 0));
        }

        double strike = discount * (1 + (GuaranteedRate / participation));
        double deviation = Math.Sqrt(Index.Variance(year) - Index.Variance(year - 1));
        double call = Math.Max(1 - strike, 0);
        if (strike > 0 && deviation > 0)
        {
            double d = (deviation / 2) - (PortableMath.Log(strike) / deviation);
            call = PortableMath.NormalCdf(d) - (strike * PortableMath.NormalCdf(d - deviation));
        }

        return (discount * (1 + GuaranteedRate)) + (participation * call);
    }
}
