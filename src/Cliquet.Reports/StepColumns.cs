namespace Cliquet.Reports;

/// <summary>The columns that begin a table with one row a step.</summary>
internal static class StepColumns
{
    /// <summary><c>step</c> and, if asked for, <c>time</c> in years.</summary>
    /// <remarks>A product may have a series of either name. The column then gives way, with a space that no name can have.</remarks>
    public static Column[] For(int firstStep, int count, double stepsPerYear, bool withTime, string[] namesBeside)
    {
        double?[] steps = new double?[count], times = new double?[count];
        for (int i = 0; i < count; i++)
        {
            steps[i] = firstStep + i;
            times[i] = (firstStep + i) / stepsPerYear;
        }

        var step = new NumberColumn(namesBeside.Contains("step") ? "step number" : "step", steps);
        var time = new NumberColumn(namesBeside.Contains("time") ? "time in years" : "time", times) { Decimals = stepsPerYear == 1 ? 0 : 3 };
        return withTime ? [step, time] : [step];
    }
}
