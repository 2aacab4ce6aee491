using Cliquet.Analysis.Designs;
using Cliquet.Files.Tabular;
using Cliquet.Language;

namespace Cliquet.Files.Jobs;

/// <summary>Reads what <c>--for</c>, <c>--target</c> and <c>--vary</c> say about a job.</summary>
internal static class DesignArguments
{
    /// <summary>Null if neither is given.</summary>
    public static Fairness? ReadFairness(JobVariations job, string? key, string? target) => (key, target) switch
    {
        (null, null) => null,
        (null, _) => throw new InputException("--target needs the key to solve for, such as `--for guaranteed_rate`."),
        (_, null) => throw new InputException("--for needs a target, such as `--target value=10000`."),
        _ => new Fairness(InputException.At(new Place("--for"), () => job.Key(key)), ReadTarget(target)),
    };

    /// <summary>Reads <c>KEY=FROM:TO:STEP</c>. Where the step may be left out, a key that takes only whole numbers gets a step of 1.</summary>
    public static Axis ReadAxis(JobVariations job, string text, bool needsStep)
    {
        string[] sides = text.Split('=', 2, StringSplitOptions.TrimEntries);
        string[] parts = sides[^1].Split(':', StringSplitOptions.TrimEntries);
        if (sides is not [{ Length: > 0 } written, _] || parts.Length > 3 || parts.Length < (needsStep ? 3 : 2))
        {
            string form = needsStep ? "KEY=FROM:TO:STEP, such as `guaranteed_rate=0%:5%:0.25%`" : "KEY=FROM:TO, such as `guaranteed_rate=0%:5%`";
            throw new InputException($"--vary takes {form}, but was given {Wording.Quote(text)}.");
        }

        return InputException.At(new Place($"--vary {Wording.Printable(written)}"), () =>
        {
            double[] numbers = [.. parts.Select(part => NumberText.Parse(part, null))];
            DesignKey key = job.Key(written, numbers[0]);
            key = key with { IsPercent = key.IsPercent || Array.Exists(parts, part => part.EndsWith('%')) };
            bool isWhole = key.Range.IsWhole || key.Path == $"parameters.{job.Job.Product.Graph.Grid.Term.Name}";
            var axis = new Axis(key, numbers[0], numbers[1], numbers.Length > 2 ? numbers[2] : isWhole ? 1 : null);
            return axis.Steps is null ? WithinRange(axis) : axis;
        });
    }

    // A sweep marks a point out of range. A search over an interval would silently cover less than was asked for.
    private static Axis WithinRange(Axis axis)
    {
        ValueRange range = axis.Key.Range;
        foreach (double end in (double[])[axis.From, axis.To])
        {
            if (end < range.Lowest || end > range.Highest)
            {
                string hint = axis.Key.IsPercent && range.Contains(end / 100) ? $" Did you mean {Wording.Number(end)}%?" : "";
                throw new InputException($"the key must be {range.Text}, but the interval reaches {Wording.Number(end)}.{hint}");
            }
        }

        return axis;
    }

    private static Target ReadTarget(string text) => text.Split('=', 2, StringSplitOptions.TrimEntries) switch
    {
        [{ Length: > 0 } result, [var first, ..] name] when char.IsLetter(first) || first == '_' => new Target(result, 0, name),
        [{ Length: > 0 } result, { Length: > 0 } number] => new Target(result, NumberText.Parse(number, new Place("--target"))),
        _ => throw new InputException(
            $"--target takes RESULT=NUMBER or RESULT=NAME, such as `value=10000` or `value=premium`, but was given {Wording.Quote(text)}."),
    };
}
