using System.Globalization;
using ExcelDataReader;

namespace Cliquet.Files.Tabular;

/// <summary>The rows of one sheet of a workbook. A formula counts as the value that Excel stored with it.</summary>
internal sealed class SheetRows : RowReader
{
    private const long MostCells = 200_000_000;

    private readonly Func<IExcelDataReader> open;
    private readonly IExcelDataReader reader;
    private readonly Func<bool> readRow;

    public SheetRows(string source, Func<IExcelDataReader> open)
        : base(source)
    {
        this.open = open;
        reader = open();
        readRow = reader.Read;
        Width = reader.FieldCount;
        if ((long)reader.RowCount * Width > MostCells)
        {
            throw new InputException(
                $"the sheet reaches to {Letter(Width - 1)}{reader.RowCount}, past the limit of {Wording.Count(MostCells)} cells. "
                    + "Copy the table to a new sheet.",
                new Place(source));
        }
    }

    public override char? Separator => null;

    public static string DateText(DateTime date) =>
        date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    public bool HoldsNumber(int column) => ValueAt(column) is double or int;

    public override bool IsEmpty(int column) => !HoldsNumber(column) && base.IsEmpty(column);

    public override ReadOnlySpan<char> Text(int column) => ValueAt(column) switch
    {
        null => "",
        string text => text.AsSpan().Trim(),
        DateTime date => DateText(date),

        // The format 000 is how a sheet shows the policy number 007.
        double whole when double.IsInteger(whole) && reader.GetNumberFormatString(column) is ['0', '0', ..] digits && !digits.AsSpan().ContainsAnyExcept('0') =>
            whole.ToString(digits, CultureInfo.InvariantCulture),
        bool truth => truth ? "TRUE" : "FALSE",
        var other => Convert.ToString(other, CultureInfo.InvariantCulture),
    };

    public override Reading TryNumber(int column, out double value, out bool hasUnit)
    {
        if (!HoldsNumber(column))
        {
            return base.TryNumber(column, out value, out hasUnit);
        }

        value = Convert.ToDouble(ValueAt(column), CultureInfo.InvariantCulture);
        string format = reader.GetNumberFormatString(column) ?? "";
        int percent = format.IndexOf('%', StringComparison.Ordinal);
        hasUnit = percent >= 0;

        // A quoted or escaped sign is only a label: the cell holds 3.5 and shows 3.5%.
        if (percent > 0 && (format[percent - 1] == '\\' || format.AsSpan(0, percent).Count('"') % 2 == 1))
        {
            value = NumberText.MovePoint(value, -2);
        }

        return double.IsFinite(value) ? Reading.Number : Reading.Text;
    }

    public override RowReader Reopen() => new SheetRows(Source, open);

    public override void Dispose()
    {
        reader.Dispose();
        base.Dispose();
    }

    protected override bool ReadAny()
    {
        Line++;
        return Workbook.Guarded(Source, readRow);
    }

    private object? ValueAt(int column) => (uint)column < (uint)Width ? reader.GetValue(column) : null;
}
