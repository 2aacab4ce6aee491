using System.CommandLine;
using System.CommandLine.Parsing;
using System.Security.Cryptography;
using Cliquet.Cluster;
using Cliquet.Files;
using Cliquet.Simulation.Sharing;

namespace Cliquet.Cli.Sharing;

/// <summary>Packs a command with the files that it has read, and opens it again where none of them is on disk.</summary>
internal static class TravellingJob
{
    private static readonly string[] StayingOptions = ["--format", "--output", "--threads", .. SharingOptions.Names];

    public static JobPackage Pack(Invocation invocation)
    {
        InputFiles files = invocation.Files;
        CommandResult typed = invocation.Parsed.CommandResult;
        IEnumerable<Token> arguments = typed.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        return new JobPackage(
            files.CurrentFolder,
            [typed.Command.Name, .. arguments.Select(token => token.Value), .. Options(typed)],
            [.. files.Paths.Zip(FilesOf(invocation), (path, file) =>
                new PackedFile(Path.GetRelativePath(files.CurrentFolder, path), file.Name, file.Bytes))]);
    }

    /// <summary>A hash of the command, its options and the content of its files, wherever those lie.</summary>
    public static string Identity(Invocation invocation)
    {
        CommandResult typed = invocation.Parsed.CommandResult;
        string[] words = [typed.Command.Name, .. Options(typed), .. FilesOf(invocation).Select(file => file.Sha256)];
        return Convert.ToHexStringLower(SHA256.HashData(PartBytes.Of(writer => writer.WriteList(words, writer.Write))));
    }

    /// <summary>Runs the command up to where it would start to compute. It can read only the package's files, and write none.</summary>
    /// <param name="package">Data from outside.</param>
    /// <param name="terminal">For progress and interruption.</param>
    /// <param name="own">Options of this machine, such as <c>--threads</c>.</param>
    public static SharedJob Open(JobPackage package, Terminal terminal, params string[] own)
    {
        var configuration = new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null };
        CliquetCommand? command = Array.Find(CommandLine.Commands(), known =>
            known.Name == package.Arguments.FirstOrDefault() && known.Options.Any(option => option.Name == SharingOptions.Shard));
        if (command?.Parse(package.Arguments, configuration) is not { Errors.Count: 0 } sent
            || Given(sent.CommandResult).Any(given => StayingOptions.Contains(given.Option.Name)))
        {
            throw new InputException($"{Wording.Quote(string.Join(' ', package.Arguments))} is not a command whose work can be shared out.");
        }

        SharedJob? job = null;
        var files = new InputFiles(
            package.Folder, package.Files.Select(file => (file.Path, new InputFile(Wording.Printable(file.Name), file.Bytes))));
        ParseResult parsed = command.Parse([command.Name, .. own, .. package.Arguments[1..]], configuration);
        command.Execute(new Invocation(command, parsed, terminal, files) { IsRepeat = true, TakeOver = opened => job = opened });
        return job!;
    }

    private static IEnumerable<InputFile> FilesOf(Invocation invocation) =>
        invocation.Files.Paths.Select(path => invocation.Files.Read(path, long.MaxValue));

    private static IEnumerable<OptionResult> Given(CommandResult typed) => typed.Children.OfType<OptionResult>().Where(given => !given.Implicit);

    private static IEnumerable<string> Options(CommandResult typed) => Given(typed)
        .Where(given => !StayingOptions.Contains(given.Option.Name))
        .SelectMany(given =>
            given.Tokens.Count == 0 ? [given.Option.Name] : given.Tokens.SelectMany(token => new[] { given.Option.Name, token.Value }));
}
