using Cliquet.Valuation;

namespace Cliquet.Tests.Valuation;

/// <summary>On the lognormal payoff X = 100 equity, whose moments are known.</summary>
public class CustomerValueTests
{
    private static readonly double Mean = 100 * Math.Exp(0.7);
    private static readonly double Variance = Mean * Mean * (Math.Exp(0.1) - 1);

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    public void Without_other_wealth_it_is_the_discounted_utility(double aversion) =>
        Price(new Customer(aversion, null)).ShouldBeNear(Math.Exp(-0.4) * (Mean - (aversion / 2 * Variance)));

    [Theory]
    [InlineData(0.01, 0, 0.06)]
    [InlineData(0.01, 0.9, 0.06)]
    [InlineData(0.07, -0.5, 0.15)]
    [InlineData(0, 0.5, 0.06)]
    [InlineData(0.01, 0, 0)]
    public void With_other_wealth_the_customer_is_indifferent_at_that_price(double aversion, double correlation, double volatility)
    {
        double growth = Math.Exp(0.5);
        double growthVariance = growth * growth * (Math.Exp(10 * volatility * volatility) - 1);
        double covariance = Mean * growth * (Math.Exp(10 * correlation * volatility * 0.1) - 1);
        double Utility(double invested, double contracts) => (invested * growth) + (contracts * Mean)
            - (aversion / 2 * ((invested * invested * growthVariance) + (contracts * (Variance + (2 * invested * covariance)))));
        double Gain(double price) => Utility(150 - price, 1) - Utility(150, 0);

        Estimate price = Price(new Customer(aversion, new Wealth(150, 0.05, volatility, correlation)));
        Assert.InRange(price.StandardError, 1e-6, 0.5);
        Assert.True(Gain(price.Value - (5 * price.StandardError)) > 0 && Gain(price.Value + (5 * price.StandardError)) < 0,
            $"{price} gains {Gain(price.Value)}");
    }

    [Fact]
    public void A_contract_that_is_unwanted_at_any_price_is_said_to_be() =>
        Assert.Contains("no real root", Assert.Throws<ValuationException>(() => Price(new Customer(5, new Wealth(10, 0.05, 0.2, 0)))).Message);

    [Fact]
    public void A_price_that_overflows_is_refused()
    {
        ValuationJob job = Jobs.Of("parameter term = 200; result value = pv(1 at last)") with { Customer = new Customer(1, new Wealth(1e15, 0.5, 1.5, 0)) };
        Assert.Contains("too large", Assert.Throws<ValuationException>(job.Value).Message);
    }

    [Fact]
    public void Payments_before_the_end_are_refused() => Assert.Contains(
        "one final payoff", Assert.Throws<InputException>(() => Price(new Customer(0.01, null), "pv(equity[t] for t in 1..last)")).Message);

    private static Estimate Price(Customer customer, string value = "pv(100 * equity[last] at last)") =>
        (Jobs.Of($"result value = {value}", Jobs.Flat(0.04, 0.1, drift: 0.07), paths: 16384) with { Customer = customer }).Value()["customer_value"];
}
