namespace Cliquet.Reports.Workbooks;

/// <summary>Hands out names that Excel takes for the sheets of one workbook.</summary>
internal sealed class SheetNames
{
    private const int Longest = 31;

    // Excel keeps History for itself.
    private readonly HashSet<string> taken = new(["History"], StringComparer.OrdinalIgnoreCase);

    public string Take(string wanted)
    {
        string clean = string.Concat(wanted.Select(c => char.IsLetterOrDigit(c) || c is '_' or '-' or ',' or '.' or '(' or ')' ? c : ' ')).Trim();
        for (int copy = 1; ; copy++)
        {
            string suffix = copy == 1 && clean.Length > 0 ? "" : FormattableString.Invariant($" ({copy})");
            string name = (clean[..Math.Min(clean.Length, Longest - suffix.Length)] + suffix).Trim();
            if (taken.Add(name))
            {
                return name;
            }
        }
    }
}
