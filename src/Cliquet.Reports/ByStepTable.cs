using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>A report's results by step, side by side with a row for each step.</summary>
internal static class ByStepTable
{
    public static ReportTable Of(Report report)
    {
        int first = report.ByStep.Min(figure => figure.FirstStep);
        int count = report.ByStep.Max(figure => figure.FirstStep + figure.Estimates.Length) - first;
        string[] names = [.. report.ByStep.Select(figure => figure.Name)];
        Column[] keys = StepColumns.For(first, count, report.StepsPerYear, withTime: report.StepsPerYear != 1, names);
        return new ReportTable("by_step", "By step", [.. keys, .. report.ByStep.Select(figure => ColumnOf(figure, first, count))])
        {
            KeyColumns = keys.Length,
            MayBeAbridged = true,
        };
    }

    // Where no step has an error, all are shown to the same decimals.
    private static Column ColumnOf(FigureByStep figure, int firstStep, int count)
    {
        var estimates = new Estimate?[count];
        double?[] values = new double?[count];
        bool isExact = true;
        int row = figure.FirstStep - firstStep;
        foreach (Estimate estimate in figure.Estimates)
        {
            estimates[row] = estimate;
            values[row++] = estimate.Value;
            isExact &= estimate.StandardError == 0;
        }

        return isExact ? new NumberColumn(figure.Name, values) : new EstimateColumn(figure.Name, estimates);
    }
}
