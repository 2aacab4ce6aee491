using Cliquet.Language.Graph;

namespace Cliquet.Language;

/// <summary>The message for reading a series where it has no formula, whether that shows in the text or only with a job's parameters.</summary>
internal static class UndefinedStep
{
    public static InputException Error(Series series, int step, Place? place) => new(
        series.Place is null ? "the steps run from 0 to `last`, and this lies outside them."
        : step == 0
            ? $"this reads `{series.Name}` at step 0, but it has no start value. Add a line `{series.Name}[0] = …`."
            : $"this reads `{series.Name}` after step 0, but only its start is defined. Add a line `{series.Name}[t] = …`.",
        place);
}
