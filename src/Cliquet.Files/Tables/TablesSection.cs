using Cliquet.Files.Jobs;
using Cliquet.Tables;

namespace Cliquet.Files.Tables;

/// <summary>Reads <c>tables</c>.</summary>
internal static class TablesSection
{
    private static readonly string[] FileKeys = ["file", "sheet", "column", "age_column", "where", "unit"];
    private static readonly string[] TableKeys = ["rates", "makeham", .. FileKeys, "kind", "select", "by", "fill", "close", "scale", "improvement"];
    private static readonly string[] ImprovementKeys = ["rates", .. FileKeys, "fill", "close", "form", "base_year", "valuation_year", "age_parameter"];

    /// <summary>The job's tables by name.</summary>
    /// <param name="tables">The section, or null if the job has none.</param>
    /// <param name="declared">The product's tables. The job may give no other.</param>
    public static Dictionary<string, RateTable> Read(Field? tables, IReadOnlyCollection<string> declared)
    {
        var read = new Dictionary<string, RateTable>();
        foreach (Field table in tables?.Section().Fields ?? [])
        {
            RequireDeclared(table, declared);
            read[table.Key] = Read(table, table.Key);
        }

        return read;
    }

    /// <summary>One table, which the product knows by this name.</summary>
    public static TabulatedRates Read(Field table, string name) => Complete(table, ReadContent(table, name), name);

    public static void RequireDeclared(Field table, IReadOnlyCollection<string> declared)
    {
        if (!declared.Contains(table.Key))
        {
            string advice = Wording.DidYouMean(table.Key, declared) is { Length: > 0 } meant ? meant
                : declared.Count == 0 ? " It declares none." : $" It declares {Wording.List(declared, "and")}.";
            throw new InputException($"the product has no table {Wording.Quote(table.Key)}.{advice}", table.KeyPlace);
        }
    }

    /// <summary>The rates of one table, as its source gives them. Its name, by default its key, says what they are for.</summary>
    public static TableContent ReadContent(Field table, string? name = null)
    {
        var purpose = TablePurpose.Of(name ?? table.Key);
        if (!table.IsSection)
        {
            return table.IsNumber || table.Written is not { } text || !Path.HasExtension(text) || !text.Any(char.IsLetter)
                ? Constant(table, purpose)
                : throw table.Refuse($"a table from a file is written `{table.Key}: {{ file: {Wording.Printable(text)} }}`.");
        }

        Section section = table.Section();
        if (section.Fields.Any(IsPoint))
        {
            if (section.Fields.FirstOrDefault(field => !IsPoint(field) && !TableKeys.Contains(field.Key)) is { } other)
            {
                throw new InputException(
                    $"expected an age or a key such as `scale`, but found {Wording.Quote(other.Key)}.{Wording.DidYouMean(other.Key, TableKeys)}",
                    other.KeyPlace);
            }

            return Map(section, section.Fields.Where(IsPoint), purpose);
        }

        return ReadSource(section.Allow(TableKeys), section.OneOf("file", "makeham", "rates"), purpose);
    }

    /// <summary>Applies the keys that say how the rates are to be read.</summary>
    public static TabulatedRates Complete(Field table, TableContent content, string? name = null)
    {
        Section? section = table.IsSection ? table.Section() : null;
        if (content.ByCalendarYear is not null || (content.IsImprovement && content.Rates!.Keys.Any(age => content.Rates[age] < 0)))
        {
            throw table.Refuse(
                $"{content.Source} is a scale of mortality improvement. Name it under `{table.Path}.improvement`, beside the table that it improves.");
        }

        if (content.IsImprovement && TablePurpose.Of(name ?? table.Key).IsMortality)
        {
            section?.Reading.Note($"{content.Source} holds rates of improvement, not of death. A scale belongs under `{table.Path}.improvement`.");
        }

        content = Filled(content, section);
        TabulatedRates Make() => new(content.Axis, content.Rates)
        {
            Select = content.Select,
            Closing = IsConstant(section?["rates"] ?? table) ? Closing.Last : ReadClosing(section?["close"], 0, 1),
            Scale = section?["scale"]?.Number() ?? 1,
            Improvement = section?["improvement"] is { } improvement ? ReadImprovement(improvement, content) : null,
        };

        TabulatedRates rates = section is null ? Make() : section.Check(Make);
        table.RefuseUnused();
        return rates;
    }

    /// <summary>The value of <c>by</c>, if given.</summary>
    public static RateAxis? ReadAxis(Section section) => section["by"]?.Choice("age", "duration") switch
    {
        null => null,
        "age" => RateAxis.Age,
        _ => RateAxis.Duration,
    };

    private static bool IsPoint(Field field) => field.Key is [>= '0' and <= '9' or '-', ..];

    private static bool IsConstant(Field source) => !source.IsSection;

    private static TableContent ReadSource(Section section, Field source, TablePurpose purpose) => source.Key switch
    {
        "file" => TableFiles.Read(section, purpose),
        "makeham" => Makeham(source.Section()),
        _ => IsConstant(source) ? Constant(source, purpose) : Map(section, source.Section().Fields, purpose),
    };

    private static TableContent Constant(Field rate, TablePurpose purpose) =>
        new("a constant", RateAxis.Age, new RateColumn(0, [ReadRate(rate, purpose)]));

    private static double ReadRate(Field rate, TablePurpose purpose) =>
        rate.Number(value => Guard.Rate(value, purpose.Lowest, purpose.Highest, Wording.Quote(rate.Path)));

    private static TableContent Map(Section section, IEnumerable<Field> points, TablePurpose purpose)
    {
        var rates = new Dictionary<int, double>();
        foreach (Field point in points)
        {
            AgeBand band = AgeBand.Parse(point.Key) ?? throw new InputException(
                $"expected a whole age or policy year up to {RateColumn.Highest}, or a range such as `40-44`, but found {Wording.Quote(point.Key)}.",
                point.KeyPlace);
            foreach (int age in band.Ages)
            {
                if (!rates.TryAdd(age, ReadRate(point, purpose)))
                {
                    throw new InputException($"the rate at {age} is given twice. Keep one.", point.KeyPlace);
                }
            }
        }

        RateAxis usual = purpose.AxisFrom(rates.Keys.DefaultIfEmpty().Min(), rates.Keys.DefaultIfEmpty().Max());
        return section.Check(() => TableContent.Of("the job's rates", ReadAxis(section) ?? usual, rates));
    }

    private static TableContent Makeham(Section law)
    {
        law.Allow("a", "b", "c");
        (double a, double b, double c) = (law.Require("a", "0.00022").Number(), law.Require("b", "2.7e-6").Number(), law.Require("c", "1.124").Number());
        string source = $"Makeham's law μ(x) = {Wording.Number(a)} + {Wording.Number(b)} · {Wording.Number(c)}^x";
        return new TableContent(source, RateAxis.Age, law.Check(() => RateTable.MakehamRates(a, b, c)));
    }

    private static TableContent Filled(TableContent content, Section? section) =>
        section?["fill"]?.Choice("previous", "nearest", "linear") is { } fill ? content.Filled(Enum.Parse<GapFill>(fill, ignoreCase: true)) : content;

    private static Closing? ReadClosing(Field? close, double lowest, double highest) => close switch
    {
        null => null,
        { IsNumber: true } => close.Number(rate => new Closing(Guard.Rate(rate, lowest, highest, "close"))),
        _ when close.Text().Equals("last", StringComparison.OrdinalIgnoreCase) => Closing.Last,
        _ => throw close.Refuse($"`close` takes `last` or a rate such as `100%`, but is {Wording.Quote(close.Text())}."),
    };

    private static Improvement ReadImprovement(Field field, TableContent table)
    {
        Section section = field.Section().Allow(ImprovementKeys);
        Field source = section.OneOf("file", "rates");
        TablePurpose purpose = TablePurpose.Improvement;
        TableContent content = Filled(ReadSource(section, source, purpose), section);
        if (table.Axis != RateAxis.Age || content.Axis != RateAxis.Age || content.Select is not null)
        {
            throw field.Refuse("improvement needs a table by age, and a scale by age or by age and calendar year.");
        }

        // A column of numbers does not say whether it is a yearly rate or a trend in the exponent, and the two differ by percents after some decades.
        Field form = source.Key == "rates" || content.IsImprovement ? section.OrDefault("form", "yearly") : section["form"] ?? throw section.Refuse(
            "say how these rates act: `form: yearly` multiplies by 1 − rate each year, and `form: exponential` by exp(−rate), "
            + "as the trend of DAV 2004 R does.");
        int Year(string key, string example) => (int)Math.Clamp(section.Require(key, example).WholeNumber(), int.MinValue, int.MaxValue);
        return section.Check(() => new Improvement(
            content.AsScale,
            Enum.Parse<ImprovementForm>(form.Choice("yearly", "exponential"), ignoreCase: true),
            Year("base_year", "2012"),
            Year("valuation_year", "2025"))
        {
            AgeParameter = section.OrDefault("age_parameter", "age").Text(),
            Closing = source.Key == "rates" && IsConstant(source) ? Closing.Last : ReadClosing(section["close"], purpose.Lowest, purpose.Highest),
        });
    }
}
