using Cliquet.Numerics;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation.Portfolios;

/// <summary>Adds up a portfolio, segment by segment, in total, by group and by policy. Each group's results are further columns of the tallies.</summary>
internal sealed class PortfolioSums
{
    private const long MostSums = 1L << 25;

    private readonly Portfolio portfolio;
    private readonly int width;
    private readonly double[][] sums;
    private readonly bool byPolicy;
    private double[][] batch = [];

    public PortfolioSums(Portfolio portfolio, PortfolioDetail detail, bool byGroup, ColumnRegistry columns, PathPlan plan)
    {
        (this.portfolio, width, byPolicy) = (portfolio, columns.Breakdowns.Count, detail.HasFlag(PortfolioDetail.ByPolicy));
        Groups = byGroup ? portfolio.Groups?.Options.Length ?? 0 : 0;
        (FirstGroupColumn, FirstCreditColumn) = (columns.IsKept.Count, columns.FirstCredit);
        RefuseTooMany(FirstGroupColumn + ((long)Groups * width), plan, "groups");
        Tallies = new Tallies(plan, [.. columns.IsKept, .. new bool[Groups * width]]);
        sums = Array.ConvertAll(Tallies.Moments, segment => new double[segment.Length]);
        ByPolicy = [.. columns.Breakdowns.Where(_ => byPolicy).Select(result => new Breakdown(result.Name, Unknown(), Unknown()))];

        double[] Unknown() => [.. Enumerable.Repeat(double.NaN, portfolio.Rows)];
    }

    public Tallies Tallies { get; }

    public int Groups { get; }

    /// <summary>Breakdown b of group g is in this column plus g times the number of breakdowns, plus b.</summary>
    public int FirstGroupColumn { get; }

    public int FirstCreditColumn { get; }

    /// <summary>Each row's results times its count.</summary>
    public Breakdown[] ByPolicy { get; }

    public bool HasBreakdowns => byPolicy || Groups > 0;

    /// <summary>If only some segments are simulated: by group of paths, each breakdown's mean for each row. Empty for the other groups.</summary>
    public double[][]? GroupMeans { get; private set; }

    public PortfolioSums KeepingGroupMeans(Range segments)
    {
        int[] groups = [.. Enumerable.Range(0, sums.Length).Take(segments).Select(Tallies.Plan.GroupOf)];
        GroupMeans = [.. Enumerable.Range(0, Tallies.Plan.Groups)
            .Select(group => Enumerable.Repeat(double.NaN, groups.Contains(group) ? ByPolicy.Length * portfolio.Rows : 0).ToArray())];
        return this;
    }

    /// <summary>Finds the results by policy from the <see cref="GroupMeans"/> of all groups, once the tallies are complete.</summary>
    public void FinishPolicies(double[][] groupMeans)
    {
        var groups = new Moments[Tallies.Plan.Groups];
        for (int segment = 0; segment < sums.Length; segment++)
        {
            groups[Tallies.Plan.GroupOf(segment)] = groups[Tallies.Plan.GroupOf(segment)].Plus(MeanOf(segment, 0));
        }

        for (int i = 0; i < ByPolicy.Length * portfolio.Rows; i++)
        {
            for (int group = 0; group < groups.Length; group++)
            {
                groups[group] = groups[group] with { Mean = groupMeans[group][i] };
            }

            (Breakdown result, int row) = (ByPolicy[i / portfolio.Rows], i % portfolio.Rows);
            (result.Values[row], result.StandardErrors![row]) = Jackknife.OfMean(groups);
        }
    }

    public void StartBatch(int policies)
    {
        RefuseTooMany(byPolicy ? (long)policies * width : 0, Tallies.Plan, "policies of a fund");
        batch = byPolicy ? Array.ConvertAll(sums, _ => new double[policies * width]) : [];
    }

    /// <summary>Adds a batch's total on each path of a block. False if it is not finite.</summary>
    public bool AddTotal(int segment, int column, PathRange block, ReadOnlySpan<double> totals)
    {
        Tallies.AddSamples(column, block, totals);
        return double.IsFinite(sums[segment][column] += Moments.Of(totals, withSquares: false).Mean * totals.Length);
    }

    /// <summary>Adds what one row, at this position in the batch, gives a result over a block's paths.</summary>
    public void AddPolicy(int segment, int position, int row, int breakdown, double sum)
    {
        if (Groups > 0)
        {
            sums[segment][FirstGroupColumn + (portfolio.Groups!.Chosen[row] * width) + breakdown] += sum;
        }

        if (byPolicy)
        {
            batch[segment][(position * width) + breakdown] += sum;
        }
    }

    public void FinishBatch(ReadOnlySpan<int> rows, List<Measure> measures)
    {
        var groups = new Moments[Tallies.Plan.Groups];
        foreach (Measure measure in measures.Where(measure => byPolicy && measure.Breakdown >= 0))
        {
            for (int position = 0; position < rows.Length; position++)
            {
                Array.Clear(groups);
                for (int segment = 0; segment < batch.Length; segment++)
                {
                    ref Moments group = ref groups[Tallies.Plan.GroupOf(segment)];
                    group = group.Plus(MeanOf(segment, batch[segment][(position * width) + measure.Breakdown]));
                }

                for (int group = 0; group < GroupMeans?.Length; group++)
                {
                    if (GroupMeans[group].Length > 0)
                    {
                        GroupMeans[group][(measure.Breakdown * portfolio.Rows) + rows[position]] = groups[group].Mean;
                    }
                }

                Breakdown result = ByPolicy[measure.Breakdown];
                (result.Values[rows[position]], result.StandardErrors![rows[position]]) = Jackknife.OfMean(groups);
            }
        }
    }

    /// <summary>Turns the sums of these segments into the tallies' moments.</summary>
    public void Finish(Range segments)
    {
        (int first, int count) = segments.GetOffsetAndLength(sums.Length);
        for (int segment = first; segment < first + count; segment++)
        {
            PathRange paths = Tallies.Plan.Segments[segment];
            for (int column = 0; column < sums[segment].Length; column++)
            {
                Moments mean = MeanOf(segment, sums[segment][column]);
                double squares = 0;
                for (long point = 0; Tallies.Samples[column] is { } samples && point < paths.Count; point++)
                {
                    squares += (samples[paths.Path(point)] - mean.Mean) * (samples[paths.Path(point)] - mean.Mean);
                }

                Tallies.Moments[segment][column] = mean with { Squares = squares };
            }
        }
    }

    private static void RefuseTooMany(long sums, PathPlan plan, string what)
    {
        if (sums * plan.Segments.Length > MostSums)
        {
            throw new InputException(
                $"results for so many {what} need {Wording.Count(sums * plan.Segments.Length)} sums; "
                + $"the limit is {Wording.Count(MostSums)}. Use fewer, or fewer paths.");
        }
    }

    private Moments MeanOf(int segment, double sum) => new(Tallies.Plan.Segments[segment].Count, sum / Tallies.Plan.Segments[segment].Count, 0);
}
