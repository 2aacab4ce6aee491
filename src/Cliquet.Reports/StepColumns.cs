namespace Cliquet.Reports;

/// <summary>The columns that begin a table with one row a step.</summary>
internal static class StepColumns
{
    /// <summary><c>step</c> and, if asked for, <c>time</c> in years.</summary>
    public static Column[] For(int firstStep, int count, double stepsPerYear, bool withTime)
    {
        double?[] steps = new double?[count], times = new double?[count];
        for (int i = 0; i < count; i++)
        {
            steps[i] = firstStep + i;
            times[i] = (firstStep + i) / stepsPerYear;
        }

        var step = new NumberColumn("step", steps);
        return withTime ? [step, new NumberColumn("time", times) { Decimals = stepsPerYear == 1 ? 0 : 3 }] : [step];
    }
}
