using System.CommandLine;
using Cliquet.Cli.Sharing;
using Cliquet.Cluster;
using Cliquet.Cluster.Shards;
using Cliquet.Files;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cli.Commands;

internal sealed class MergeCommand : CliquetCommand
{
    private readonly Argument<string[]> paths = new("FILES") { Description = "All the shards of one job, in any order.", Arity = ArgumentArity.OneOrMore };

    public MergeCommand()
        : base(
            "merge",
            "Join the files that --shard wrote into the results of a single run. It needs no other file.",
            "cliquet merge shard-1.json shard-2.json",
            "cliquet merge shards/*.json --output results.xlsx")
    {
        Add(paths);
        Add(CommonOptions.Report | CommonOptions.Threads);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        string[] named = [.. invocation.Parsed.GetRequiredValue(paths).SelectMany(path => Expand(path, invocation.Files))];
        string? written = invocation.Text("--output");
        if (written is not null)
        {
            invocation.OpenFile(written).RefuseAmong(named.Select(path => invocation.Files.Locate(path)));
        }

        ReportOutput output = invocation.OpenOutput();
        (string Name, Shard Shard)[] shards = ShardSet.InOrder([.. named.Select(path => Read(path, invocation.Terminal))]);

        // The record of a run says where its job lies, as seen from the output.
        string[] own = written is null ? invocation.ThreadsArguments : [.. invocation.ThreadsArguments, "--output", written];
        SharedJob job = InputException.At(new Place(shards[0].Name), () =>
            TravellingJob.Open(JobPackage.Unpack(shards[0].Shard.Inputs), invocation.Terminal, own));
        if (TravellingJob.Identity(job.Invocation) != shards[0].Shard.Job)
        {
            throw new InputException($"`{shards[0].Name}` holds the inputs of another job than its own. Run that shard again.");
        }

        foreach (DonePiece piece in shards.SelectMany(file => file.Shard.Pieces))
        {
            job.Ledger.Add(piece);
        }

        return output.Write(job.Finish(missing =>
        {
            int parts = missing.Sum(piece => piece.Count);
            invocation.Terminal.Error.WriteLine($"Computing {Wording.Count(parts)} more parts here, which depend on the shards' results.");
            return job.ComputeHere(missing, parts);
        }));
    }

    // Windows' shells leave wildcards to the program.
    private static IEnumerable<string> Expand(string path, InputFiles files) =>
        Path.GetFileName(path).Contains('*', StringComparison.Ordinal)
        && new FileInfo(files.Locate(path)) is { Exists: false, Directory: { Exists: true } folder } pattern
        && folder.GetFiles(pattern.Name) is [_, ..] found
            ? found.Select(file => Path.Combine(Path.GetDirectoryName(path)!, file.Name)).Order(StringComparer.Ordinal)
            : [path];

    // Each is read on its own, so that only one file's text is in memory.
    private static (string Name, Shard Shard) Read(string path, Terminal terminal)
    {
        terminal.Interruption.ThrowIfCancellationRequested();
        InputFile file = new InputFiles(terminal.CurrentFolder).Read(path, Shard.MostBytes);
        return (file.Name, Shard.Read(file.Name, file.Bytes));
    }
}
