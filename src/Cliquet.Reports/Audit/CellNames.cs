using System.Text.RegularExpressions;
using Cliquet.Reports.Workbooks;

namespace Cliquet.Reports.Audit;

/// <summary>The defined names of a workbook. Each is as close to the product's own as Excel allows.</summary>
internal sealed partial class CellNames
{
    private const int Longest = 100;

    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Name, string Cells)> defined = [];

    public IReadOnlyList<(string Name, string Cells)> Defined => defined;

    /// <summary>A name that Excel would misread gets an underscore in front. One that differs from an earlier only by case gets a number.</summary>
    public string Take(string wanted)
    {
        string stem = string.Concat(wanted.Take(Longest).Select(c => char.IsLetter(c) || char.IsAsciiDigit(c) ? c : '_'));
        stem = Misread().IsMatch(stem) ? "_" + stem : stem;
        string name = stem;
        for (int copy = 2; !taken.Add(name); copy++)
        {
            name = FormattableString.Invariant($"{stem}_{copy}");
        }

        return name;
    }

    /// <summary>Columns count from 0 and rows from 1.</summary>
    public void Define(string name, string sheet, int column, int row, int columns = 1, int rows = 1)
    {
        string end = columns * rows > 1 ? FormattableString.Invariant($":${Sheet.Letters(column + columns - 1)}${row + rows - 1}") : "";
        defined.Add((name, FormattableString.Invariant($"'{sheet}'!${Sheet.Letters(column)}${row}{end}")));
    }

    // An address such as G1 or R1C1, a truth value, or a name with a meaning of its own.
    [GeneratedRegex(@"^([a-z]{1,3}\d+$|r$|c$|rc$|r?c\d|r\d|true$|false$|_xl|auto_|print_|database$|criteria$|extract$)", RegexOptions.IgnoreCase)]
    private static partial Regex Misread();
}
