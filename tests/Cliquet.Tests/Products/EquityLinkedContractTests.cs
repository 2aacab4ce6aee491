using Cliquet.Markets;
using Cliquet.Tables;
using Cliquet.Tests.Analysis;
using Cliquet.Valuation;
using Cliquet.Valuation.ClosedForms;
using CsCheck;

namespace Cliquet.Tests.Products;

public class EquityLinkedContractTests
{
    // Table 1 of Nonnenmacher and Ruß.
    private static readonly double[] ZeroRates = [3.93, 4.41, 4.69, 4.89, 5.07, 5.23, 5.36, 5.48, 5.57, 5.66, 5.71, 5.76];

    private static readonly Market Market = new()
    {
        Curve = YieldCurve.FromZeroRates(ZeroRates.Select((rate, i) => KeyValuePair.Create(i + 1.0, rate / 100)), Compounding.Continuous),
        Equity = new LognormalIndex(0.2392),
    };

    private static readonly ValuationJob Cliquet = Job("equity-linked-cliquet");

    [Fact]
    public void The_closed_form_gives_the_reference_participation() =>
        Assert.Equal(0.356011673, CliquetFormula.Of(Cliquet).FairParticipation(4000)!.Value, 1e-8);

    [Fact]
    public void The_solved_participation_is_that_of_the_closed_form() =>
        Gen.Select(Gen.Double[0.03, 0.07], Gen.Double[0.05, 0.3], Gen.Double[-0.03, 0.02], Gen.Int[1, 6], Gen.Int[6, 15]).Seeded(
            drawn =>
            {
                (double rate, double volatility, double guaranteed, int premiums, int term) = drawn;
                ValuationJob job = (Cliquet with { Market = Jobs.Flat(rate, volatility), Only = "participation" })
                    .With("guaranteed_rate", guaranteed).With("premium_years", premiums).With("term", term).With("hidden_cost", 500);
                job.Value()["participation"].ShouldBeNear(CliquetFormula.Of(job).FairParticipation(500)!.Value);
            },
            cases: 8);

    [Fact]
    public void The_payoffs_value_along_a_path_is_that_of_the_closed_form()
    {
        ValuationJob job = Cliquet.With("participation", 0.39).With("gross_premium", 21500);
        for (int path = 1; path <= 3; path++)
        {
            Explanation explained = Jobs.Valuer.Explain(job, path);
            double[] levels = [.. explained.Market.Single(series => series.Name == "equity").Values.Select(level => level!.Value)];
            ExplainedSeries fitted = explained.Series.Single(series => series.Name == "payoff_value");
            Assert.All(Enumerable.Range(1, 12), t =>
                Assert.Equal(1, fitted.Values[t]!.Value / CliquetFormula.Of(job).Value(0.39, levels.AsSpan(0, t + 1)), 0.02));
        }
    }

    [Fact]
    public void The_error_of_the_participation_matches_its_spread_over_seeds()
    {
        ValuationJob job = Job("equity-linked-cliquet", paths: 512) with { Only = "participation" };
        Assert.InRange(Designs.SpreadOverError([.. Enumerable.Range(1, 25).Select(seed => job.Seeded(seed).Value()["participation"])]), 0.6, 1.5);
    }

    [Theory]
    [InlineData("equity-linked-cliquet")]
    [InlineData("equity-linked-average")]
    public void Without_a_fair_participation_the_highest_guarantee_is_given(string product)
    {
        string message = Assert.Throws<ValuationException>(() => Job(product).With("guaranteed_rate", 0.07).Value()).Message;
        Assert.Contains("guaranteed_rate below 6.155", message);
        Assert.NotNull(CliquetFormula.Of(Cliquet.With("guaranteed_rate", 0.0615)).FairParticipation());
        Assert.Null(CliquetFormula.Of(Cliquet.With("guaranteed_rate", 0.0616)).FairParticipation());
    }

    [Fact]
    public void A_participation_that_the_job_sets_is_not_solved()
    {
        ValuationResult result = Cliquet.With("participation", 0.5).Value();
        Assert.Equal(new Estimate(0.5, 0), result["participation"]);
        result["value"].ShouldBeNear(CliquetFormula.Of(Cliquet).Value(0.5));
    }

    [Fact]
    public void The_average_has_the_reference_participation() =>
        (Job("equity-linked-average") with
        {
            Market = Market with { Curve = Market.Curve!.Shifted(0.01, Compounding.Continuous) },
            Only = "participation"
        })
            .Value()["participation"].ShouldBeNear(1.74208897, slack: 5e-4);

    private static ValuationJob Job(string product, long paths = 4096) =>
        Jobs.BuiltIn(product, Market, paths) with { Tables = new Dictionary<string, RateTable> { ["mortality"] = RateTable.Constant(0.004) } };
}
