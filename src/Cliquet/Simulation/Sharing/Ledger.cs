namespace Cliquet.Simulation.Sharing;

/// <summary>A simulation, or a list of independent valuations, in parts that give the same bytes wherever they are computed.</summary>
/// <param name="Parts">How many there are.</param>
/// <param name="Compute">Gives the bytes of each part in a range.</param>
internal sealed record SharedStage(int Parts, Func<Range, byte[][]> Compute);

/// <summary>Consecutive parts of one stage.</summary>
internal readonly record struct Piece(int Stage, int First, int Count)
{
    public Range Parts => First..(First + Count);
}

/// <summary>A piece with the bytes of each of its parts.</summary>
internal sealed record DonePiece(int Stage, int First, byte[][] Parts);

/// <summary>
/// The parts of a job that have been computed, here or elsewhere. A pass over the job computes no stage: it lists them in order,
/// and takes those that are complete from the ledger. The others give pending results, which are NaN. So a pass with none pending
/// has the results of a local run. Whatever chooses a stage by an earlier result must come last, and wait while that is pending.
/// </summary>
internal sealed class Ledger
{
    private readonly Dictionary<(int Stage, int Part), byte[]> done = [];
    private readonly List<SharedStage> stages = [];

    /// <summary>Those that the latest pass has met.</summary>
    public IReadOnlyList<SharedStage> Stages => stages;

    /// <summary>Every part that is here, each as a piece.</summary>
    public IEnumerable<DonePiece> Done => done.Select(part => new DonePiece(part.Key.Stage, part.Key.Part, [part.Value]));

    public T Pass<T>(Func<T> job)
    {
        stages.Clear();
        return job();
    }

    /// <summary>Lists the job's next stage. Gives its parts, or null while any is missing.</summary>
    public byte[][]? Share(int parts, Func<Range, byte[][]> compute)
    {
        int stage = stages.Count;
        stages.Add(new SharedStage(parts, compute));
        return MissingOf(stage).Any() ? null : [.. Enumerable.Range(0, parts).Select(part => done[(stage, part)])];
    }

    /// <summary>The longest pieces that are still to be computed, in order.</summary>
    public Piece[] Missing() => [.. Enumerable.Range(0, stages.Count).SelectMany(MissingOf)];

    public DonePiece Compute(Piece piece) => new(piece.Stage, piece.First, stages[piece.Stage].Compute(piece.Parts));

    public void Add(DonePiece piece)
    {
        for (int i = 0; i < piece.Parts.Length; i++)
        {
            done[(piece.Stage, piece.First + i)] = piece.Parts[i];
        }
    }

    private IEnumerable<Piece> MissingOf(int stage)
    {
        for (int part = 0, first = 0; part <= stages[stage].Parts; part++)
        {
            if (part == stages[stage].Parts || done.ContainsKey((stage, part)))
            {
                if (part > first)
                {
                    yield return new Piece(stage, first, part - first);
                }

                first = part + 1;
            }
        }
    }
}
