using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Products;
using Cliquet.Reports;

namespace Cliquet.Cli.Commands;

internal sealed class InitCommand : CliquetCommand
{
    public const string DefaultProduct = "german-smoothed";
    private const string DefaultJob = "job.yaml";

    private readonly Argument<string?> name = new("PRODUCT")
    {
        Description = $"A built-in name or a product file. By default {DefaultProduct}.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public InitCommand()
        : base("init", "Write a commented job to start from.", "cliquet init", "cliquet init german-minimum --output minimum.yaml")
    {
        Add(name);
        Add(new Option<string>("--output", "-o") { HelpName = "FILE", Description = $"The job to write, by default {DefaultJob}. Never overwritten." });
    }

    public override ExitCode Execute(Invocation invocation)
    {
        string chosen = invocation.Parsed.GetValue(name) ?? DefaultProduct;
        string path = invocation.Text("--output") ?? DefaultJob;
        if (IsYaml(chosen) || !IsYaml(path))
        {
            throw new InputException(
                "`init` takes a product, and writes a job whose name ends in `.yaml`: `cliquet init german-smoothed --output mine.yaml`.");
        }

        Product product = ProductSection.Read(chosen, invocation.Files);
        OutputFile file = invocation.OpenFile(path).RefuseIfPresent();
        string folder = Path.GetDirectoryName(invocation.Files.Locate(path))!;
        file.Write(JobTemplate.For(product, ProductSection.IsPath(chosen) ? RelativePath(folder, invocation.Files.Locate(chosen)) : chosen));
        string schema = Path.Combine(folder, JobSchema.FileName);
        if (!Path.Exists(schema))
        {
            invocation.OpenFile(schema).Write(JobSchema.Text());
        }

        string shown = Wording.Printable(path);
        invocation.Terminal.Error.WriteLine(
            $"Wrote {shown}. Run it with: cliquet value {(shown.Contains(' ', StringComparison.Ordinal) ? $"\"{shown}\"" : shown)}");
        return ExitCode.Done;
    }

    private static bool IsYaml(string path) => Path.GetExtension(path).ToLowerInvariant() is ".yaml" or ".yml";

    private static string RelativePath(string folder, string file) =>
        Path.GetRelativePath(folder, file).Replace('\\', '/') is var relative && ProductSection.IsPath(relative) ? relative : "./" + relative;
}
