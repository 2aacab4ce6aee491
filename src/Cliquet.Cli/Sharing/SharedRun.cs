using Cliquet.Cluster;
using Cliquet.Cluster.Coordination;
using Cliquet.Cluster.Shards;
using Cliquet.Reports;
using Cliquet.Simulation.Sharing;
using Cliquet.Valuation;

namespace Cliquet.Cli.Sharing;

/// <summary>Runs a job as <see cref="SharingOptions"/> say: one shard of it, or all of it with a checkpoint or on a cluster.</summary>
internal static class SharedRun
{
    public static ExitCode Execute<T>(Invocation invocation, Func<Valuer, T> work, Func<T, Report> report)
    {
        var job = new SharedJob(invocation, valuer =>
        {
            T result = work(valuer);
            return () => report(result);
        });
        if (invocation.TakeOver is { } takeOver)
        {
            takeOver(job);
            return ExitCode.Done;
        }

        if (invocation.Text(SharingOptions.Shard) is { } shard)
        {
            return WriteShard(job, shard);
        }

        ClusterAccess? cluster = SharingOptions.ReadCluster(invocation);
        ReportOutput output = invocation.OpenOutput();
        Checkpoint? checkpoint = invocation.Text(SharingOptions.Checkpoint) is { } folder ? new Checkpoint(folder, job) : null;
        return output.Write(
            cluster is null ? job.Finish(missing => checkpoint!.Keep(job.ComputeInTurns(missing))) : OnCluster(job, cluster, checkpoint));
    }

    private static ExitCode WriteShard(SharedJob job, string text)
    {
        Invocation invocation = job.Invocation;
        ShardNumber number = ShardNumber.Parse(text) ?? throw new InputException(
            $"--shard takes I/N, such as `3/10`, with I from 1 to N and N at most {Wording.Count(ShardNumber.MostShards)}, "
            + $"but was given {Wording.Quote(text)}.");
        if (Array.Find([.. SharingOptions.Names, "--format"], name => name != SharingOptions.Shard && invocation.Text(name) is not null) is { } other)
        {
            throw new InputException($"--shard computes a share of the work into a file, so it does not go with {other}.");
        }

        OutputFile file = invocation.Text("--output") is { } path && invocation.OpenFile(path) is { Extension: ".json" } json
            ? json
            : throw new InputException(
                $"--shard needs --output FILE.json, such as `--output shard-{number.Index}.json`. `merge` then writes any format.");
        byte[] inputs = number.Index == 1 ? TravellingJob.Pack(invocation).Pack() : [];
        Piece[] all = job.Survey();
        Piece[] own = number.Of(all);
        (int parts, int allParts) = (own.Sum(piece => piece.Count), all.Sum(piece => piece.Count));
        var shard = new Shard(RunRecord.Version, TravellingJob.Identity(invocation), number, [.. job.ComputeHere(own, parts)]) { Inputs = inputs };
        file.Write(shard.Write);
        string advice = parts == 0 ? " `merge` needs it all the same." : "";
        invocation.Terminal.Error.WriteLine($"Shard {number} holds {Wording.Count(parts)} of the job's {Wording.Count(allParts)} parts.{advice}");
        return ExitCode.Done;
    }

    private static Report OnCluster(SharedJob job, ClusterAccess cluster, Checkpoint? checkpoint)
    {
        Terminal terminal = job.Invocation.Terminal;
        var progress = new ClusterProgress(terminal, TimeProvider.System);
        using var coordinator = new Coordinator(
            cluster, RunRecord.Version, TravellingJob.Pack(job.Invocation), terminal.Error.WriteLine, terminal.Interruption);
        return job.Finish(missing =>
        {
            IEnumerable<DonePiece> pieces = progress.Follow(coordinator.Compute(missing, [.. job.Ledger.Done]), missing.Sum(piece => piece.Count));
            return checkpoint?.Keep(pieces) ?? pieces;
        });
    }
}
