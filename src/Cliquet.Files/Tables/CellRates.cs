using System.Text.RegularExpressions;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Numerics;
using Cliquet.Tables;

namespace Cliquet.Files.Tables;

/// <summary>Turns a column's cells into rates, and refuses numbers that could as well be something else.</summary>
internal sealed partial class CellRates(Section section, TablePurpose purpose)
{
    // No population has died at this rate in most of the ages from 1 to 60, but rates per mille or in percent look so.
    private const double ImplausibleMortality = 0.06;
    private const int AgesThatShowIt = 5;

    private const string PerhapsSurvivors =
        "these numbers never rise, so they look like survivors. Say which they are: `kind: survivors` or `kind: rates`.";

    public bool AreSurvivors => section["kind"]?.Choice("rates", "survivors") == "survivors";

    /// <summary>Blank cells are left out.</summary>
    public Dictionary<int, double> Read(Dictionary<int, Cell> column, string heading, RateAxis axis)
    {
        if (AreSurvivors)
        {
            throw section["kind"]!.Refuse("survivors can be read from one column only. Give a select table as rates.");
        }

        (int[] keys, Cell[] cells) = Given(column);
        RateUnit? unit = section["unit"]?.Unit() ?? (Thousand().IsMatch(heading) ? RateUnit.PerMille : RateUnits.InHeading(heading));
        if (unit is null && section["kind"] is null && !purpose.IsImprovement && LookLikeSurvivors(cells, axis))
        {
            throw new InputException(PerhapsSurvivors, cells[0].Place);
        }

        double[] rates = RateUnits.Read(cells, unit, purpose.IsImprovement ? purpose.Lowest : double.NegativeInfinity, purpose.Highest);
        for (int i = 0; i < rates.Length; i++)
        {
            if (rates[i] < purpose.Lowest || rates[i] > purpose.Highest)
            {
                throw new InputException(
                    $"a rate must lie in {Wording.Percent(purpose.Lowest)}..{Wording.Percent(purpose.Highest)}, "
                    + $"but this is {Wording.Percent(rates[i])}.",
                    cells[i].Place);
            }
        }

        Cell[] young = [.. cells.Where((cell, i) => keys[i] is >= 1 and <= 60 && !cell.HasUnit).OrderBy(cell => cell.Value)];
        if (unit is null && purpose.IsMortality && axis == RateAxis.Age && young.Length >= AgesThatShowIt
            && young[young.Length / 2] is { Value: > ImplausibleMortality } median)
        {
            throw new InputException(
                $"as a decimal, {Wording.Quote(median.Text)} would be a mortality of {Wording.Percent(median.Value)} below age 61. "
                    + "Check the `column`, or say what the numbers are with `unit`: `per-mille`, `percent` or `decimal`.",
                median.Place);
        }

        return keys.Zip(rates).ToDictionary();
    }

    /// <summary>
    /// q(x) = 1 − l(x + 1)/l(x), and 1 at the ages that the file lists with nobody left. The last age has no rate unless nobody
    /// reaches it. If the job fills gaps, the force of mortality is constant across each.
    /// </summary>
    public Dictionary<int, double> FromSurvivors(Dictionary<int, Cell> column)
    {
        // The rows of a band such as 40-44 give the survivors at its first age.
        (int[] ages, Cell[] cells) =
            Given(column.GroupBy(age => age.Value.Address).ToDictionary(band => band.Min(age => age.Key), band => band.First().Value));
        double[] alive = [.. cells.Select(cell => cell.Number())];
        var rates = new Dictionary<int, double>();
        for (int i = 0; i < ages.Length; i++)
        {
            if (alive[i] < 0 || (i == 0 ? alive[i] == 0 : alive[i] > alive[i - 1]))
            {
                string before = i == 0 ? "" : $" after {Wording.Quote(cells[i - 1].Text)}";
                throw new InputException(
                    $"survivors start above 0 and can only fall to 0, but {Wording.Quote(cells[i].Text)} stands here{before}.", cells[i].Place);
            }

            int years = i + 1 < ages.Length ? ages[i + 1] - ages[i] : 0;
            if (alive[i] == 0)
            {
                rates[ages[i]] = 1;
            }
            else if (years == 1)
            {
                rates[ages[i]] = (alive[i] - alive[i + 1]) / alive[i];
            }
            else if (years > 1 && section["fill"] is not null)
            {
                foreach (int age in Enumerable.Range(ages[i], years))
                {
                    rates[age] = alive[i + 1] <= 0 ? 1 : 1 - PortableMath.Power(alive[i + 1] / alive[i], 1.0 / years);
                }
            }
            else if (years > 1)
            {
                throw new InputException(
                    $"the survivors skip from age {ages[i]} to {ages[i + 1]}. `fill: previous` spreads the deaths between them at one yearly rate.",
                    cells[i + 1].Place);
            }
        }

        return rates;
    }

    private static (int[] Keys, Cell[] Cells) Given(Dictionary<int, Cell> column)
    {
        int[] keys = [.. column.Keys.Where(key => !column[key].IsMissing).Order()];
        return (keys, [.. keys.Select(key => column[key])]);
    }

    // Lapse rates in percent also fall, but not from a round number as large as a life table's radix.
    private static bool LookLikeSurvivors(Cell[] cells, RateAxis axis) =>
        cells.Length > 2 && cells.All(cell => cell.IsNumber) && cells[^1].Value < cells[0].Value
        && (cells[0].Value is 1 or >= 100 || (axis == RateAxis.Age && cells[0].Value > 0.9))
        && cells.Zip(cells[1..]).All(pair => pair.Second.Value <= pair.First.Value);

    // As in the heading 1000 qx.
    [GeneratedRegex(@"(?<![0-9])1[,.\s]?000\s?[*·×_]?\s?q|q\W?[xy]\W?\s?[*·×]\s?1000(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Thousand();
}
