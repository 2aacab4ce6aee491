using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>Columns of equal length.</summary>
/// <param name="Name">Its key in JSON.</param>
/// <param name="Title">Its heading for a reader; may be empty.</param>
/// <param name="Columns">From left to right.</param>
internal sealed record ReportTable(string Name, string Title, IReadOnlyList<Column> Columns)
{
    public IReadOnlyList<Column> Columns { get; } =
        Columns.Count > 0 && Columns.All(column => column.Count == Columns[0].Count)
            ? Columns
            : throw new ArgumentException("Columns must be of one length.", nameof(Columns));

    public int RowCount => Columns[0].Count;

    /// <summary>How many columns on the left say which row this is. A terminal repeats them when it has to split a wide table.</summary>
    public int KeyColumns { get; init; } = 1;

    /// <summary>Whether a terminal shows only the first and last rows of a long table.</summary>
    public bool MayBeAbridged { get; init; }
}

/// <summary>One column, in which null is an empty cell.</summary>
/// <param name="Name">Its key in JSON and its heading in CSV.</param>
internal abstract record Column(string Name)
{
    /// <summary>Its heading for a reader, if that is not its name.</summary>
    public string? Heading { get; init; }

    public abstract int Count { get; }
}

internal sealed record TextColumn(string Name, IReadOnlyList<string?> Cells) : Column(Name)
{
    public override int Count => Cells.Count;
}

/// <summary>Numbers. Files get every digit; the properties say how a reader sees them.</summary>
internal sealed record NumberColumn(string Name, IReadOnlyList<double?> Cells) : Column(Name)
{
    public override int Count => Cells.Count;

    /// <summary>Whether 0.035 is shown as 3.5%.</summary>
    public bool IsPercent { get; init; }

    /// <summary>The decimals to show. By default, those that suit the largest number.</summary>
    public int? Decimals { get; init; }

    /// <summary>Whether the numbers are of different kinds, so that each is rounded by itself.</summary>
    public bool IsMixed { get; init; }
}

/// <summary>Numbers with their standard errors.</summary>
internal sealed record EstimateColumn(string Name, IReadOnlyList<Estimate?> Cells) : Column(Name)
{
    public override int Count => Cells.Count;
}
