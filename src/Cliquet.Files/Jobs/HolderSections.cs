using Cliquet.Valuation;
using Cliquet.Valuation.Surrender;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>surrender</c> and <c>customer</c>: how the policyholder behaves, and what the policyholder likes.</summary>
internal static class HolderSections
{
    public static SurrenderSettings? ReadSurrender(Field? field)
    {
        if (field?.Section().Allow("method", "at_start") is not { } surrender)
        {
            return null;
        }

        SurrenderMethod method = surrender.OrDefault("method", "auto").Choice("auto", "lattice", "regression") switch
        {
            "lattice" => SurrenderMethod.Lattice,
            "regression" => SurrenderMethod.Regression,
            _ => SurrenderMethod.Auto,
        };
        return new SurrenderSettings(method, surrender.Boolean("at_start", false));
    }

    public static Customer? ReadCustomer(Field? field)
    {
        if (field?.Section().Allow("risk_aversion", "wealth") is not { } customer)
        {
            return null;
        }

        Section? other = customer["wealth"]?.Section().Allow("amount", "drift", "volatility", "correlation");
        Wealth? wealth = other?.Check(() => new Wealth(
            other.Require("amount", "150").Number(),
            other.Require("drift", "7%").Number(),
            other.Require("volatility", "6%").Number(),
            other.Number("correlation", 0)));
        return customer.Check(() => new Customer(customer.Require("risk_aversion", "0.05").Number(), wealth));
    }
}
