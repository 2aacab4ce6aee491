using System.Collections.Immutable;

namespace Cliquet.Valuation.Portfolios;

/// <summary>What a report needs to know of the file that a portfolio came from. No result depends on it.</summary>
/// <param name="IdOf">A row's identifier, or else its line in the file.</param>
internal sealed record PortfolioOrigin(Func<int, string> IdOf)
{
    /// <summary>How many bad rows a message lists. It counts the rest.</summary>
    public const int MostRowsListed = 50;

    public bool HasIds { get; init; }

    /// <summary>What the texts of <see cref="Portfolio.Groups"/> stand for.</summary>
    public ImmutableArray<GroupKey> GroupKeys { get; init; } = [];

    /// <summary>The file's invalid rows, which are not in the portfolio.</summary>
    public int RowsLeftOut { get; init; }

    /// <summary>Such as "1 row" or "1,200 rows".</summary>
    public static string Rows(int count) => $"{Wording.Count(count)} {(count == 1 ? "row" : "rows")}";
}

/// <summary>A column that the policies are grouped by. The texts of a number have every digit.</summary>
internal sealed record GroupKey(string Name, bool IsNumber, bool IsPercent);
