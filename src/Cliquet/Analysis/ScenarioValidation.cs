using Cliquet.Markets;

namespace Cliquet.Analysis;

/// <summary>
/// Tests whether a scenario set is consistent with market prices. Checks come in three families: dates, drifts, and volatilities
/// with correlations. Each family shares <see cref="Sample.FalseAlarms"/> among its members (Bonferroni), so that a sound set
/// fails less than once in a hundred however many dates it has.
/// </summary>
internal static class ScenarioValidation
{
    /// <summary>Tests a set against what the market says beside it: its curve, volatilities and correlations, as far as it has them.</summary>
    public static ScenarioVerdict Test(ScenarioSet set, Market market, CancellationToken cancellationToken = default)
    {
        Market model = market with { Scenarios = null };
        double horizon = model.Curve?.LastMaturity ?? double.PositiveInfinity;
        bool hasPrices = model.Curve is not null || model.Rates is CoxIngersollRoss;
        return Test(set, hasPrices ? years => years <= horizon + 1e-9 ? model.InitialDiscount(years) : double.NaN : null, model, cancellationToken);
    }

    /// <param name="set">The scenarios.</param>
    /// <param name="priceToday">The price of 1 paid in so many years, NaN where unknown. Without it, the set's own zero rates at time 0 serve.</param>
    /// <param name="model">The market that the set is meant to come from, if known, which says what volatilities and correlations to expect.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static ScenarioVerdict Test(ScenarioSet set, Func<double, double>? priceToday, Market? model, CancellationToken cancellationToken = default)
    {
        List<string> notes = [];
        List<ScenarioCheck> dates = MartingaleTests.ByDate(set, priceToday ?? set.PriceToday, cancellationToken);
        int discountsTested = dates.Count(check => check.Subject == MartingaleTests.DiscountName);
        if (discountsTested < set.Steps)
        {
            string cause = priceToday is null
                ? "the job has no `market.curve`, and the set's zero rates at time 0 give no other price"
                : "the curve ends";
            notes.Add($"Discount factors are tested at {discountsTested} of {set.Steps} dates, because {cause}.");
        }

        if (set.ZeroRates.IsEmpty && Sample.Variance(set.At(set.Discount, set.Steps)) > 1e-16)
        {
            notes.Add("The set has no zero rates, so bonds, the volatility of rates and their correlations are not tested.");
        }

        var expected = new ModelMoments(model);
        List<ScenarioCheck> moments =
            [.. ImpliedVolatilities.Of(set, expected, notes, cancellationToken), .. StepCorrelations.Of(set, expected, cancellationToken)];
        double critical = Sample.CriticalValue(set.Count, moments.Count(check => check.Expected is not null));
        moments = moments.ConvertAll(check => check with { Margin = check.Margin + (critical * check.StandardError) });
        return new ScenarioVerdict([.. dates, .. MartingaleTests.Drifts(set), .. moments], notes);
    }
}
