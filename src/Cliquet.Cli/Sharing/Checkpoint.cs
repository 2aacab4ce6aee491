using Cliquet.Cluster.Shards;
using Cliquet.Files;
using Cliquet.Reports;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cli.Sharing;

/// <summary>A folder with a file for each finished piece of one job.</summary>
internal sealed class Checkpoint
{
    private readonly string folder;
    private readonly string identity;
    private readonly Terminal terminal;

    /// <summary>Makes the folder if need be, and adds what it holds to the job's ledger.</summary>
    public Checkpoint(string folder, SharedJob job)
    {
        (this.folder, identity, terminal) = (folder, TravellingJob.Identity(job.Invocation), job.Invocation.Terminal);
        int parts = 0;
        foreach (DonePiece piece in Names(job.Invocation.Files.Locate(folder)).SelectMany(Read))
        {
            job.Ledger.Add(piece);
            parts += piece.Parts.Length;
        }

        // Shows a folder that cannot be written before any work is spent.
        _ = FileOf(new DonePiece(0, 0, []));
        if (parts > 0)
        {
            terminal.Error.WriteLine($"Going on from {Wording.Count(parts)} finished {(parts == 1 ? "part" : "parts")} in {Wording.Quote(folder)}.");
        }
    }

    /// <summary>Saves each piece as it passes.</summary>
    public IEnumerable<DonePiece> Keep(IEnumerable<DonePiece> pieces)
    {
        foreach (DonePiece piece in pieces)
        {
            FileOf(piece).Write(new Shard(RunRecord.Version, identity, null, [piece]).Write);
            yield return piece;
        }
    }

    private OutputFile FileOf(DonePiece piece) =>
        new(Path.Combine(folder.Replace('\\', '/'), FormattableString.Invariant($"piece-{piece.Stage}-{piece.First}.json")), terminal.CurrentFolder);

    private string[] Names(string fullPath)
    {
        try
        {
            return [.. Directory.CreateDirectory(fullPath).EnumerateFiles("piece-*.json").Select(file => file.Name).Order(StringComparer.Ordinal)];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"--checkpoint takes a folder, but {Wording.Quote(folder)} cannot be made or read as one.");
        }
    }

    private DonePiece[] Read(string name)
    {
        string path = Path.Combine(folder, name);
        Shard shard;
        try
        {
            InputFile file = new InputFiles(terminal.CurrentFolder).Read(path, Shard.MostBytes);
            shard = Shard.Read(file.Name, file.Bytes);
        }
        catch (InputException)
        {
            terminal.Error.WriteLine($"warning: `{Wording.Printable(path)}` is damaged, so its work is done again.");
            return [];
        }

        ShardSet.RefuseOtherVersion(Wording.Printable(path), shard, RunRecord.Version);
        return shard.Job == identity
            ? shard.Pieces
            : throw new InputException(
                $"the checkpoint {Wording.Quote(folder)} is of another job: the command, a setting or an input file differs. "
                + "Empty it, or name another folder.");
    }
}
