using System.Collections.Immutable;
using Cliquet.Products;

namespace Cliquet.Analysis.Stress;

/// <summary>Which of a product's tables and parameters are the assumptions that the life shocks act on.</summary>
internal sealed record LifeAssumptions
{
    /// <summary>Yearly rates of death.</summary>
    public ImmutableArray<string> Mortality { get; init; } = [];

    /// <summary>Yearly rates of lapse or surrender.</summary>
    public ImmutableArray<string> Lapse { get; init; } = [];

    /// <summary>The share of the policies that are surrendered today.</summary>
    public ImmutableArray<string> MassLapse { get; init; } = [];

    public ImmutableArray<string> Expenses { get; init; } = [];

    /// <summary>The yearly growth of expenses.</summary>
    public ImmutableArray<string> Inflation { get; init; } = [];

    /// <summary>The parameter or constant that is the age today, which tells the coming year's rate of death from later ones.</summary>
    public string? Age { get; init; }

    /// <summary>Those with the usual names. <c>reserving_mortality</c> or <c>expense_charge</c> is a term of the contract, and no shock changes it.</summary>
    public static LifeAssumptions ByName(IReadOnlyList<Product> products)
    {
        string[] names = Settable(products);
        ImmutableArray<string> Among(params string[] usual) => [.. names.Intersect(usual)];

        return new LifeAssumptions
        {
            Mortality = Among("mortality", "mortality_rate", "death_rate"),
            Lapse = Among("lapse", "lapses", "lapse_rate", "surrender_rate"),
            MassLapse = Among("mass_lapse"),
            Expenses = [.. names.Where(name => name.Split('_')[^1] is "expense" or "expenses" || name is "expense_rate" or "expense_per_policy")],
            Inflation = Among("inflation", "inflation_rate", "expense_inflation"),
            Age = products.Any(product => Has(product, "age")) ? "age" : null,
        };
    }

    /// <summary>The products' tables and parameters.</summary>
    public static string[] Settable(IReadOnlyList<Product> products) =>
        [.. products.SelectMany(product => product.TableNames.Concat(product.Parameters.Select(parameter => parameter.Name))).Distinct()];

    /// <summary>Whether the product has a parameter or a derived constant of this name.</summary>
    public static bool Has(Product product, string name) =>
        product.Parameters.Any(parameter => parameter.Name == name) || product.Graph.Constants.Any(constant => constant.Name == name);
}
