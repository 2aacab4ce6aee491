using System.Collections.Immutable;
using Cliquet.Products;
using Cliquet.Tables;

namespace Cliquet.Valuation.Portfolios;

/// <summary>A book of policies, held by column. Every array has one element for each of its <paramref name="Rows"/>.</summary>
/// <param name="Rows">The number of policies or model points.</param>
/// <param name="Describe">What a message calls a row, such as <c>policy `K007` (book.csv, row 9)</c>.</param>
internal sealed record Portfolio(int Rows, Func<int, string> Describe)
{
    /// <summary>The parameters that differ by row. A row whose product has no such parameter ignores it.</summary>
    public ImmutableArray<ParameterColumn> Columns { get; init; } = [];

    /// <summary>How many policies each row stands for; by default 1.</summary>
    public ImmutableArray<double>? Counts { get; init; }

    /// <summary>The tables that a row chooses, by the name that the product declares. They take the place of the job's.</summary>
    public ImmutableDictionary<string, Choice<RateTable>> Tables { get; init; } = ImmutableDictionary<string, Choice<RateTable>>.Empty;

    /// <summary>The product of each row, in place of the job's. Each takes those of the job's parameters and tables that it has.</summary>
    public Choice<Product>? Products { get; init; }

    /// <summary>Each row's group, by the texts that name it.</summary>
    public Choice<ImmutableArray<string>>? Groups { get; init; }

    /// <summary>Whether a row that the product refuses is left out and listed, where it would otherwise stop the run.</summary>
    public bool SkipsInvalid { get; init; }

    public PortfolioDetail Detail { get; init; }

    /// <summary>Set if the rows were read from a file.</summary>
    public PortfolioOrigin? Origin { get; init; }
}

/// <summary>A parameter by row, already checked against its range. NaN leaves a row to the job's value or the product's default.</summary>
internal sealed record ParameterColumn(string Parameter, ImmutableArray<double> Values);

/// <summary>A few options, and for each row the position of the one that it takes.</summary>
internal sealed record Choice<T>(ImmutableArray<T> Options, ImmutableArray<int> Chosen);

/// <summary>What to work out beyond totals and groups. Each costs time or memory.</summary>
[Flags]
internal enum PortfolioDetail
{
    None = 0,
    ByPolicy = 1,
    ByScenario = 2,
    CashFlows = 4,
}
