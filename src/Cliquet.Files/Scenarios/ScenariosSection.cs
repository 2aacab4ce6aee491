using System.Collections.Immutable;
using Cliquet.Files.Jobs;
using Cliquet.Markets;

namespace Cliquet.Files.Scenarios;

/// <summary>Reads <c>market.scenarios</c>: one file in the long layout, or one file for each variable.</summary>
internal static class ScenariosSection
{
    public const long LargestFile = 1024 * InputFiles.Megabyte;

    /// <param name="scenarios">The section.</param>
    /// <param name="indices">The indices that the product reads, whose columns need no entry in <c>columns</c>.</param>
    public static ScenarioSet Read(Field scenarios, IReadOnlyCollection<string> indices)
    {
        Section section = scenarios.Written is { } path
            ? throw scenarios.Refuse($"scenarios from a file are written `scenarios: {{ file: {Wording.Printable(path)} }}`.")
            : scenarios.Section();
        section.Allow("file", "sheet", "columns", "variables", "steps_per_year", "initial_levels", "compounding", "unit");
        return section.OneOf("file", "variables").Key == "file" ? LongLayout.Read(section, indices) : WideLayout.Read(section);
    }

    public static double? ReadStepsPerYear(Section section) =>
        section["steps_per_year"]?.Number(steps => Guard.Between(steps, 0.01, 366, "steps_per_year"));

    public static Compounding? ReadCompounding(Section section) =>
        section["compounding"] is { } compounding ? Enum.Parse<Compounding>(compounding.Choice("annual", "continuous"), ignoreCase: true) : null;

    /// <summary>The levels of indices at time 0, for files that start later.</summary>
    public static ImmutableSortedDictionary<string, double> ReadInitialLevels(Section section) =>
        (section["initial_levels"]?.Section().Fields ?? []).ToImmutableSortedDictionary(
            level => level.Key, level => level.Number(value => Guard.Between(value, 1e-9, 1e12, "an index's initial level")), StringComparer.Ordinal);
}
