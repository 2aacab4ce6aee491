using Cliquet.Language.Graph;

namespace Cliquet.Simulation.Kernel;

/// <summary>Where a series lives in a block's memory, which is a table of rows with one number for each path.</summary>
/// <param name="IsShared">Whether it is in the market's memory, which all policies read, or in the policy's own.</param>
/// <param name="FirstRow">The row of step 0.</param>
/// <param name="Mask">0 if each step overwrites the one before, one less than the length of a ring, or −1 to keep all steps.</param>
/// <param name="RowsPerStep">The distance from one step to the next.</param>
internal sealed record Storage(bool IsShared, int FirstRow, int Mask, int RowsPerStep)
{
    /// <summary>The longest lag that is served from a ring of rows.</summary>
    public const int LongestRing = 31;

    public int Row(int step) => FirstRow + ((step & Mask) * RowsPerStep);
}

/// <summary>Gives each series as few rows as its reads allow, and none if it never leaves the registers.</summary>
internal sealed class MemoryLayout
{
    private const int AllSteps = int.MaxValue;

    private readonly Dictionary<Series, Storage> storage = [];
    private readonly int[] fixedRows = new int[2];
    private readonly int[] historyRows = new int[2];

    /// <param name="model">What the stages compute.</param>
    /// <param name="stages">In the order in which they run.</param>
    public MemoryLayout(Model model, Stage[] stages)
    {
        Dictionary<Series, int> writers = [];
        Dictionary<Series, int> depths = model.Series.Where(series => series.Input is not null || series.IsTotal).ToDictionary(series => series, _ => AllSteps);
        for (int i = 0; i < stages.Length; i++)
        {
            stages[i].Computed.ForEach(series => writers[series] = i);
        }

        bool IsShared(Series series) => !writers.TryGetValue(series, out int writer) || stages[writer].IsShared;

        for (int reader = 0; reader < stages.Length; reader++)
        {
            foreach (Instruction instruction in stages[reader].AllInstructions())
            {
                (Series? series, int depth) = instruction switch
                {
                    LoadAtStep load => (load.Read.Series, AllSteps),
                    LoadMirrored load => (load.Series, AllSteps),
                    LoadLagged load when !writers.ContainsKey(load.Series) || IsShared(load.Series) != stages[reader].IsShared => (load.Series, AllSteps),

                    // A stage stores after it has loaded, so until then the previous step is still in place.
                    LoadLagged load => (load.Series, load.Lag == 1 && reader <= writers[load.Series] ? 1 : load.Lag + 1),
                    _ => (null, 0),
                };
                if (series is not null)
                {
                    depths[series] = Math.Max(depth, depths.GetValueOrDefault(series));
                }
            }
        }

        Place(depths, IsShared);
    }

    public IEnumerable<Series> Stored => storage.Keys;

    public Storage? this[Series series] => storage.GetValueOrDefault(series);

    public long Rows(bool shared, int last) => fixedRows[shared ? 1 : 0] + ((last + 1L) * historyRows[shared ? 1 : 0]);

    // Short-lived rows first, then the histories step by step, so that no address depends on the term.
    private void Place(Dictionary<Series, int> depths, Func<Series, bool> isShared)
    {
        foreach ((Series series, int depth) in depths)
        {
            int region = isShared(series) ? 1 : 0;
            if (depth == AllSteps)
            {
                historyRows[region]++;
                continue;
            }

            int ring = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)depth);
            storage[series] = new Storage(region == 1, fixedRows[region], ring - 1, 1);
            fixedRows[region] += ring;
        }

        int[] next = [.. fixedRows];
        foreach (Series series in depths.Keys.Where(series => depths[series] == AllSteps))
        {
            int region = isShared(series) ? 1 : 0;
            storage[series] = new Storage(region == 1, next[region]++, -1, historyRows[region]);
        }
    }
}
