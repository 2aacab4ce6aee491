using Cliquet.Files.Tabular;

namespace Cliquet.Files.Portfolios;

/// <summary>A column of numbers as the file has them, before any product has judged them.</summary>
/// <param name="column">Its position in the file.</param>
/// <param name="unit">That of its bare numbers, if the job or the heading states one.</param>
/// <param name="isRate">Whether 1,234 has a decimal comma even where nothing else shows it.</param>
/// <param name="capacity">The number of rows to expect.</param>
internal sealed class NumberCells(int column, RateUnit? unit, bool isRate, int capacity)
{
    public const double Unreadable = double.PositiveInfinity;

    private const int MostCauses = 1000;

    private readonly Dictionary<int, string> causes = [];

    // Plain arrays, because a list's methods for these types run unoptimised through most of a short run.
    private double[] values = new double[capacity];
    private bool[] stateUnit = new bool[capacity];
    private int count;

    public int Column => column;

    /// <summary>NaN for a blank cell, and <see cref="Unreadable"/> for one that holds something else.</summary>
    public ReadOnlySpan<double> Values => new(values, 0, count);

    /// <summary>Whether it is known that the cell is, or is not, in percent.</summary>
    public bool HasUnit(int row) => unit is not null || stateUnit[row];

    public string WhyUnreadable(int row) => causes.GetValueOrDefault(row, "expected a number.");

    public void Add(RowReader row)
    {
        if (count == values.Length)
        {
            Array.Resize(ref values, 2 * count);
            Array.Resize(ref stateUnit, 2 * count);
        }

        Reading reading = row.TryNumber(column, out double value, out stateUnit[count]);
        values[count] = reading == Reading.Text || (reading == Reading.Ambiguous && !isRate) ? NoNumber(row)
            : stateUnit[count] || unit is null ? value
            : RateUnits.ToDecimal(value, unit.Value);
        count++;
    }

    private double NoNumber(RowReader row)
    {
        if (row.IsEmpty(column) || row.CellAt(column).IsMissing)
        {
            return double.NaN;
        }

        if (causes.Count < MostCauses)
        {
            causes[count] = row.CellAt(column).NotANumber().Cause;
        }

        return Unreadable;
    }
}
