using System.CommandLine;
using System.Text;
using Cliquet.Cluster;
using Cliquet.Files;

namespace Cliquet.Cli.Sharing;

/// <summary>The options that say where a job is computed. None of them bears on a result.</summary>
internal static class SharingOptions
{
    public const string Shard = "--shard";
    public const string Checkpoint = "--checkpoint";
    public const string Cluster = "--cluster";
    public const string Certificate = "--certificate";

    public static readonly string[] Names = [Shard, Checkpoint, Cluster, Certificate];

    public static void AddTo(Command command)
    {
        command.Add(new Option<string>(Shard)
        {
            HelpName = "I/N",
            Description = "Compute one of N shares of the work into --output FILE.json, for `merge`.",
        });
        command.Add(new Option<string>(Checkpoint)
        {
            HelpName = "FOLDER",
            Description = "Keep finished work there, and go on from it if the run is repeated.",
        });
        AddCluster(command, "Have the workers of this cluster compute it.");
    }

    public static void AddCluster(Command command, string description)
    {
        command.Add(new Option<string>(Cluster) { HelpName = "redis://HOST:PORT", Description = description });
        command.Add(new Option<string>(Certificate)
        {
            HelpName = "FILE",
            Description = "The cluster's certificate and key as PEM, for mutual TLS. Needed beyond loopback.",
        });
    }

    /// <summary>Null without <c>--cluster</c>.</summary>
    public static ClusterAccess? ReadCluster(Invocation invocation)
    {
        // Read apart from the job's files, which are hashed into its record and sent to workers.
        InputFile? pem = invocation.Text(Certificate) is { } path
            ? new InputFiles(invocation.Terminal.CurrentFolder).Read(path, InputFiles.LargestText)
            : null;
        if (invocation.Text(Cluster) is not { } url)
        {
            return pem is null ? null : throw new InputException($"{Certificate} is for a cluster, but there is no {Cluster}.");
        }

        return new ClusterAccess(url, pem is null ? null : ClusterAccess.ReadCertificate(pem.Name, Encoding.UTF8.GetString(pem.Bytes)));
    }
}
