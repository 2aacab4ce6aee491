using Cliquet.Cluster;
using Cliquet.Cluster.Workers;
using Cliquet.Reports;
using Cliquet.Simulation.Sharing;
using Cliquet.Valuation;

namespace Cliquet.Cli.Sharing;

/// <summary>A command that has read its input, and whose stages may be computed anywhere.</summary>
internal sealed class SharedJob : ISharedJob, IProgress<double>
{
    private readonly Func<Valuer, Func<Report>> work;
    private readonly Valuer valuer;
    private Func<Report>? report;
    private volatile Action<double>? onProgress;

    /// <param name="invocation">Of the command.</param>
    /// <param name="work">Values the job, and gives what would report it.</param>
    public SharedJob(Invocation invocation, Func<Valuer, Func<Report>> work)
    {
        (Invocation, this.work) = (invocation, work);
        valuer = new Valuer { Threads = invocation.Threads, Progress = this, Ledger = Ledger };
    }

    public Invocation Invocation { get; }

    public Ledger Ledger { get; } = new();

    public Piece[] Survey()
    {
        report = Ledger.Pass(() => work(valuer));
        return Ledger.Missing();
    }

    /// <summary>Has all that is missing computed, then whatever depended on that, and gives the report.</summary>
    public Report Finish(Func<Piece[], IEnumerable<DonePiece>> compute)
    {
        while (Survey() is [_, ..] missing)
        {
            foreach (DonePiece piece in compute(missing))
            {
                Ledger.Add(piece);
            }
        }

        return report!();
    }

    /// <summary>Computes pieces in this process, and shows the progress.</summary>
    public IEnumerable<DonePiece> ComputeHere(IEnumerable<Piece> pieces, int parts)
    {
        using ProgressDisplay display = Invocation.ShowProgress();
        int done = 0;
        foreach (Piece piece in pieces)
        {
            onProgress = share => display.Report((done + (share * piece.Count)) / parts);
            yield return Ledger.Compute(piece);
            done += piece.Count;
            display.Report((double)done / parts);
        }
    }

    /// <summary>The same in pieces that are small enough to lose.</summary>
    public IEnumerable<DonePiece> ComputeInTurns(Piece[] missing)
    {
        var queue = new PieceQueue(missing);
        IEnumerable<Piece> Turns()
        {
            while (queue.Take(valuer.Threads, valuer.Threads) is { } piece)
            {
                yield return piece;
            }
        }

        return ComputeHere(Turns(), queue.Parts);
    }

    void IProgress<double>.Report(double value) => onProgress?.Invoke(value);
}
