using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Markets;
using Cliquet.Numerics;

namespace Cliquet.Files.Scenarios;

/// <summary>Reads scenarios with one file for each variable, in which a row is a scenario. The job says what the numbers are.</summary>
internal static class WideLayout
{
    public static ScenarioSet Read(Section section)
    {
        section.Require("steps_per_year", "12");
        double stepsPerYear = ScenariosSection.ReadStepsPerYear(section)!.Value;
        Section files = section["variables"]!.Section();
        files.Require(ScenarioVariable.DiscountName, "{ file: rates.csv, values: forward-rates, compounding: continuous }");
        Paths[] all = [.. files.Fields.Select(field => ReadVariable(field, section, stepsPerYear))];
        if (all.GroupBy(paths => paths.Variable.Name).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw files.Refuse($"{Wording.Quote(twice.Key)} is given twice. Keep one.");
        }

        Paths most = all.MaxBy(paths => paths.Rows.Length)!;
        foreach (Paths paths in all.Where(paths => paths.Rows.Length > 1))
        {
            RequireSameScenarios(paths, most);
            RequireSameScenarios(paths, Array.Find(all, other => other.Sheet.Names is not null) ?? paths);
        }

        (int count, int dates) = (most.Rows.Length, all.Min(paths => paths.Rows[0].Length));
        if (all.Any(paths => paths.Rows[0].Length > dates))
        {
            string lengths = string.Join(", ", all.Select(paths => $"{paths.Rows[0].Length - 1} in {paths.Sheet.Name}"));
            section.Reading.Note($"The scenarios end after {dates - 1} steps, with the shortest file. The steps in each: {lengths}.");
        }

        return section.Check(() =>
        {
            ScenarioAssembly.RequireRoom((long)count * dates * all.Length);
            double[] times = [.. Enumerable.Range(0, dates).Select(step => step / stepsPerYear)];
            (ScenarioVariable, double[])[] variables = [.. all.Select(paths => (paths.Variable, ByTime(paths.Rows, count, dates)))];
            return ScenarioAssembly.Finish(most.Sheet.Name, count, times, variables, ScenariosSection.ReadInitialLevels(section));
        });
    }

    private static void RequireSameScenarios(Paths paths, Paths other)
    {
        if (paths.Rows.Length != other.Rows.Length)
        {
            throw new InputException(
                $"this file has {Wording.Count(paths.Rows.Length)} scenarios, but {other.Sheet.Name} has {Wording.Count(other.Rows.Length)}. "
                + "Each needs the same, or one that holds for all.",
                new Place(paths.Sheet.Name));
        }

        if ((paths.Sheet.Names ?? []).Zip(other.Sheet.Names ?? []).FirstOrDefault(names => names.First != names.Second) is ({ } own, { } others))
        {
            throw new InputException(
                $"this file has scenario {Wording.Quote(own)} where {other.Sheet.Name} has {Wording.Quote(others)}. Sort both alike.",
                new Place(paths.Sheet.Name));
        }
    }

    private static double[] ByTime(double[][] rows, int count, int dates)
    {
        double[] values = new double[count * dates];
        for (int s = 0; s < count; s++)
        {
            double[] row = rows[rows.Length == 1 ? 0 : s];
            for (int k = 0; k < dates; k++)
            {
                values[(k * count) + s] = row[k];
            }
        }

        return values;
    }

    private static Paths ReadVariable(Field field, Section scenarios, double stepsPerYear)
    {
        Section section = field.Section().Allow("file", "sheet", "values", "compounding", "unit");
        var variable = ScenarioVariable.Named(field.Key);
        string[] kinds = variable.IsDiscount ? ["discount-factors", "forward-rates"]
            : variable.IsIndex ? ["levels", "growth-factors", "returns", "log-returns"]
            : ["zero-rates"];
        string kind = (kinds.Length == 1 ? section.OrDefault("values", kinds[0]) : section["values"])?.Choice(kinds)
            ?? throw section.Refuse($"say what the numbers of {Wording.Quote(field.Key)} are with `values`: {Wording.List(kinds)}.");
        bool areRates = kind.EndsWith("rates", StringComparison.Ordinal);
        if (areRates || kind.EndsWith("returns", StringComparison.Ordinal))
        {
            variable = variable with { Unit = (section["unit"] ?? scenarios["unit"])?.Unit() };
        }

        if (areRates)
        {
            variable = variable with
            {
                Compounding = ScenariosSection.ReadCompounding(section) ?? ScenariosSection.ReadCompounding(scenarios) ?? variable.Compounding
                    ?? throw section.Refuse("say how these yearly rates are compounded: `compounding: annual` or `compounding: continuous`."),
            };
        }

        InputFile file = section.Require("file", "equity.csv").File(ScenariosSection.LargestFile);
        string? sheetName = section["sheet"]?.Text();
        return file.Parsed((sheetName, variable, kind, stepsPerYear), _ => InputException.At(new Place(file.Name), () =>
        {
            var sheet = new WideSheet(file, sheetName, variable, areLevels: kind == "levels");
            return new Paths(variable, sheet, Accumulate(sheet, variable, kind, stepsPerYear));
        }));
    }

    // Each scenario's levels from time 0, with NaN there if the file does not show them.
    private static double[][] Accumulate(WideSheet sheet, ScenarioVariable variable, string kind, double stepsPerYear)
    {
        if (kind is "zero-rates" or "forward-rates" or "returns" or "log-returns")
        {
            variable.RequirePlausibleMean([.. sheet.Rows.Take(1000).SelectMany(row => row)]);
        }

        // Time 0 shows by a first column in which nothing has happened yet.
        double first = sheet.Rows[0][0];
        bool hasStart = sheet.Rows.All(row => row[0] == first) && kind switch
        {
            "forward-rates" => false,
            "returns" or "log-returns" => first == 0,
            "growth-factors" or "discount-factors" => first == 1,
            "levels" => sheet.Rows.Count > 1 || first is 1 or 100 or 1000,
            _ => true,
        };
        int skipped = hasStart ? 0 : 1;
        if (sheet.Rows[0].Length + skipped < 2)
        {
            throw new InputException("the scenarios have no time after 0.");
        }

        double Decimal(double value) => RateUnits.ToDecimal(value, variable.Unit ?? RateUnit.Decimal);
        Func<double, double, double> next = kind switch
        {
            "zero-rates" => (_, rate) => variable.Intensity(rate),
            "forward-rates" => (before, rate) => before * PortableMath.Exp(-variable.Intensity(rate) / stepsPerYear),
            "growth-factors" => (before, growth) => before * growth,
            "returns" => (before, change) => before * (1 + Decimal(change)),
            "log-returns" => (before, change) => before * PortableMath.Exp(Decimal(change)),
            _ => (_, level) => level,
        };

        return [.. sheet.Rows.Select((row, s) =>
        {
            double[] levels = new double[row.Length + skipped];
            levels[0] = kind is "levels" or "zero-rates" ? double.NaN : 1;
            int k = 0;
            try
            {
                for (; k < row.Length; k++)
                {
                    double level = levels[k + skipped] = next(k + skipped == 0 ? 1 : levels[k + skipped - 1], row[k]);
                    if (variable.Maturity is null && level is not (> 1e-100 and < 1e100))
                    {
                        throw new InputException(
                            $"read as `{kind}`, {Wording.Number(row[k])} takes {Wording.Quote(variable.Name)} to {level:G6}, "
                            + "but it must stay above 0 and finite. Check the number, and `values`.");
                    }
                }
            }
            catch (InputException refusal)
            {
                throw new InputException(refusal.Cause, sheet.PlaceOf(s, k));
            }

            return levels;
        })];
    }

    private sealed record Paths(ScenarioVariable Variable, WideSheet Sheet, double[][] Rows);
}
