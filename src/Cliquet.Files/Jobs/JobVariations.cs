using Cliquet.Analysis.Designs;
using Cliquet.Language;
using Cliquet.Valuation;

namespace Cliquet.Files.Jobs;

/// <summary>
/// A job with other numbers under some of its keys. Designs that differ only in parameters share one reading, and with it the
/// market and the tables by which a <see cref="Valuer"/> recognises what it has fitted.
/// </summary>
internal sealed class JobVariations
{
    private const string Parameters = "parameters.";

    private readonly JobSettings settings;
    private readonly RecentResults readings = new();
    private readonly OrderedDictionary<string, object> given = [];

    public JobVariations(JobReading reading)
    {
        settings = reading.Settings;
        Job = JobReader.Read(reading);
        Collect("", reading.Root.Record());
    }

    /// <summary>As it is given.</summary>
    public ValuationJob Job { get; }

    public ValuationJob JobAt(Design design)
    {
        ILookup<bool, KeyValuePair<string, double>> byKind = design.Values.ToLookup(value => value.Key.StartsWith(Parameters, StringComparison.Ordinal));
        ValuationJob job = byKind[false].Any()
            ? readings.Get(
                string.Join(' ', byKind[false].Select(value => (value.Key, BitConverter.DoubleToInt64Bits(value.Value)))), () => Read(byKind[false]))
            : Job;
        var parameters = new Dictionary<string, double>(job.Parameters);
        foreach ((string path, double value) in byKind[true])
        {
            string name = path[Parameters.Length..];
            parameters[name] = InputException.At(new Place(Wording.Printable(path)), () => job.Product.CheckParameter(name, value));
        }

        return job with { Parameters = parameters };
    }

    /// <summary>The numeric key that a user names, by its dotted path or as a bare parameter. A refusal has no place.</summary>
    /// <param name="written">As the user wrote it.</param>
    /// <param name="hint">A value to try first if the job has none.</param>
    public DesignKey Key(string written, double? hint = null)
    {
        string path = string.Join('.', written.Split('.', StringSplitOptions.TrimEntries));
        if (path.StartsWith(Parameters, StringComparison.Ordinal))
        {
            return KeyOf(Job.Product.ParameterNamed(path[Parameters.Length..]), hint);
        }

        if (!path.Contains('.', StringComparison.Ordinal))
        {
            string[] meant = [.. given.Keys.Where(
                key => key.EndsWith("." + path, StringComparison.Ordinal) && !key.StartsWith(Parameters, StringComparison.Ordinal))];
            return meant.Length > 0 && !Job.Product.Parameters.Any(parameter => parameter.Name == path)
                ? throw new InputException($"{Wording.Quote(path)} is not a parameter of the product. Did you mean {Wording.List(meant)}?")
                : KeyOf(Job.Product.ParameterNamed(path), hint);
        }

        return given.GetValueOrDefault(path) switch
        {
            double number => new DesignKey(path, number) { IsPercent = IsWrittenAsPercent(path) },
            long whole => new DesignKey(path, whole) { Range = new ValueRange { IsWhole = true } },
            null => new DesignKey(path, FirstAccepted(path, [hint ?? 0, 0, 0.01, 1])),
            _ => throw new InputException($"{Wording.Quote(path)} is not a single number in this job."),
        };
    }

    private DesignKey KeyOf(Parameter parameter, double? hint)
    {
        if (Job.Portfolio?.Columns.Any(column => column.Parameter == parameter.Name && !column.Values.Any(double.IsNaN)) == true)
        {
            throw new InputException($"the policy file sets `{parameter.Name}` in every row, so changing it in the job would make no difference.");
        }

        ValueRange range = parameter.Range;
        double?[] starts =
        [
            Job.Parameters.TryGetValue(parameter.Name, out double own) ? own : parameter.Default, hint,
            1, (range.Lowest + range.Highest) / 2, range.Lowest + 1, range.Highest - 1, Math.Ceiling(range.Lowest), Math.Floor(range.Highest),
        ];
        double start = starts.First(value => value is { } number && range.Contains(number))!.Value;
        return new DesignKey(Parameters + parameter.Name, start) { Range = range, IsPercent = parameter.IsPercent };
    }

    private double FirstAccepted(string path, double[] values)
    {
        InputException? first = null;
        foreach (double value in values)
        {
            try
            {
                _ = Read([KeyValuePair.Create(path, value)]);
                return value;
            }
            catch (InputException refusal)
            {
                first ??= refusal;
            }
        }

        throw new InputException(first!.Cause);
    }

    private ValuationJob Read(IEnumerable<KeyValuePair<string, double>> values)
    {
        JobSettings changed = values.Aggregate(settings, (job, value) => job.With(value.Key, value.Value, new Place(Wording.Printable(value.Key))));
        return JobReader.Read(JobReader.Open(changed));
    }

    private bool IsWrittenAsPercent(string path)
    {
        Setting? written = path.Split('.').Aggregate((Setting?)settings.Root, (setting, key) => (setting as MapSetting)?.Find(key)?.Value);
        return written is ScalarSetting { Text: [.., '%'] };
    }

    private void Collect(string prefix, OrderedDictionary<string, object> section)
    {
        foreach ((string key, object value) in section)
        {
            given[prefix + key] = value;
            if (value is OrderedDictionary<string, object> inner)
            {
                Collect($"{prefix}{key}.", inner);
            }
        }
    }
}
