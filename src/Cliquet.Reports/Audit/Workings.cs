using Cliquet.Reports.Workbooks;

namespace Cliquet.Reports.Audit;

/// <summary>The sheet for what does not fit in a step's own cell: the terms of sums, the parts of swaptions and of very long formulas.</summary>
internal sealed class Workings
{
    public const string Name = "Workings";
    public const int MostRows = 500_000;

    private const int CounterColumn = 2;
    private const int ValueColumn = 3;
    private const string Format = "#,##0.000000";

    private readonly List<SheetCell[]> rows =
    [
        [SheetCell.Heading("For"), SheetCell.Heading("Part"), SheetCell.Heading("Counter", overNumbers: true), SheetCell.Heading("Value", overNumbers: true)],
    ];

    public bool IsEmpty => rows.Count == 1;

    public static InputException TooLarge(string cause) =>
        new($"this product is too large for a workbook of formulas: {cause}. Use fewer steps, keep a running total in a series, or write `.csv`.");

    public static Code Values(int row, int? lastRow = null) => Code.Cell(Name, ValueColumn, row, lastRow);

    public static Code Counters(int row, int? lastRow = null) => Code.Cell(Name, CounterColumn, row, lastRow);

    /// <summary>Sets adjacent rows aside and gives the first, so that a sum's terms stay together whatever they need themselves.</summary>
    public int Reserve(long count)
    {
        if (rows.Count + count > MostRows)
        {
            throw TooLarge($"the terms of its sums would take more than {Wording.Count(MostRows)} rows");
        }

        rows.AddRange(Enumerable.Repeat<SheetCell[]>([], (int)count));
        return rows.Count - (int)count + 1;
    }

    /// <summary>A row of its own for a part of a formula. Gives its cell.</summary>
    public Code Add(Scope scope, string part, Code formula, double value) => Set(Reserve(1), scope.Owner, part, formula, value);

    public Code SetInput(int row, string? owner, string kind, double value)
    {
        rows[row - 1] = [SheetCell.Of(owner, Tone.Strong), SheetCell.Of($"input: {kind}"), default, Lookup.Given(value, Format)];
        return Values(row);
    }

    public Code Set(int row, string? owner, string part, Code formula, double value)
    {
        Tone tone = owner is null ? Tone.Plain : Tone.Strong;
        rows[row - 1] = [SheetCell.Of(owner, tone), SheetCell.Of(part, tone), default, SheetCell.Of(value, Format, tone) with { Formula = formula.On(Name) }];
        return Values(row);
    }

    /// <summary>One term. Its value is null while it lies outside the range, where its formula gives empty text.</summary>
    public void SetTerm(int row, string counter, int at, Code formula, double? value) => rows[row - 1] =
    [
        default,
        SheetCell.Of($"term at {counter} =", Tone.Quiet),
        SheetCell.Of(at, null),
        new SheetCell(value is null ? "" : null, value, new Look(Tone.Plain, Format)) { Formula = formula.On(Name) },
    ];

    public Sheet ToSheet() => new(Name, [40, 40, 10, 24], rows) { FrozenRows = 1 };
}
