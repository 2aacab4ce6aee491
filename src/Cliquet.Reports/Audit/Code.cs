using System.Globalization;
using Cliquet.Reports.Workbooks;

namespace Cliquet.Reports.Audit;

/// <summary>A piece of an Excel formula, which knows when it needs brackets.</summary>
/// <param name="Text">As it stands in the file: in English, with commas.</param>
/// <param name="Binding">How tightly its outermost operator binds.</param>
/// <param name="Depth">Calls and brackets inside one another.</param>
internal readonly record struct Code(string Text, Binding Binding = Binding.Whole, int Depth = 0)
{
    /// <summary>Stands where the engine would stop, such as at a step that does not exist.</summary>
    public static Code Undefined { get; } = new("NA()", Depth: 1);

    public static implicit operator Code(double number) =>
        new(Rounding.WithoutNegativeZero(number).ToString("R", CultureInfo.InvariantCulture), number < 0 ? Binding.Sum : Binding.Whole);

    // Excel's minus sign binds tighter than ^, so it is never left beside one without brackets.
    public static Code operator -(Code x) => new("-" + x.Within(Binding.Whole).Text, Binding.Sum, x.Depth + 1);

    public static Code operator +(Code a, Code b) => Join(a, "+", b, Binding.Sum);

    public static Code operator -(Code a, Code b) => Join(a, "-", b, Binding.Sum);

    public static Code operator *(Code a, Code b) => Join(a, "*", b, Binding.Product);

    public static Code operator /(Code a, Code b) => Join(a, "/", b, Binding.Product);

    /// <summary>Excel takes a^b^c from the left and the product language from the right, so either way gets brackets.</summary>
    public static Code Power(Code a, Code b) => Join(a.Within(Binding.Whole), "^", b, Binding.Power);

    public static Code Compare(Code a, string sign, Code b) => Join(a, sign, b, Binding.Comparison);

    public static Code Call(string function, params Code[] arguments) =>
        new($"{function}({string.Join(',', arguments.Select(argument => argument.Text))})", Binding.Whole, arguments.Max(argument => argument.Depth) + 1);

    public static Code If(Code condition, Code then, Code otherwise) => Call("IF", condition, then, otherwise);

    /// <summary>The position of a key in a range, or #N/A. INDEX alone would cut 2.5 to 2, and take 0 for the whole range.</summary>
    public static Code Position(Code key, Code keys) => Call("MATCH", key, keys, 0);

    public static Code Quoted(string text) => new($"\"{text}\"");

    /// <summary>A cell or a range down one column. Columns count from 0 and rows from 1.</summary>
    public static Code Cell(string sheet, int column, int row, int? lastRow = null)
    {
        string Address(int at) => Sheet.Letters(column) + at.ToString(CultureInfo.InvariantCulture);
        return new Code($"{sheet}!{Address(row)}{(lastRow is { } last ? ":" + Address(last) : "")}");
    }

    /// <summary>The formula for a cell of this sheet, which need not name its own sheet.</summary>
    public string On(string sheet) => Text.Replace(sheet + "!", "", StringComparison.Ordinal);

    // The right side keeps its brackets at the same level, and so the order of rounding.
    private static Code Join(Code a, string sign, Code b, Binding level)
    {
        (Code left, Code right) = (a.Within(level), b.Within(level + 1));
        return new Code(left.Text + sign + right.Text, level, Math.Max(left.Depth, right.Depth));
    }

    private Code Within(Binding needed) => Binding >= needed ? this : new Code($"({Text})", Binding.Whole, Depth + 1);
}

internal enum Binding
{
    Comparison,
    Sum,
    Product,
    Power,
    Whole,
}
