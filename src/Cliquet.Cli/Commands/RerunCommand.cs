using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using Cliquet.Cli.Reruns;
using Cliquet.Reports;

namespace Cliquet.Cli.Commands;

internal sealed class RerunCommand : CliquetCommand
{
    private const string Folder = "--folder";

    private readonly Argument<string> path = new("RESULTS") { Description = "A JSON file that any command wrote." };

    public RerunCommand()
        : base(
            "rerun",
            "Repeat a stored run, check its inputs' hashes, and say whether every figure is the same.",
            "cliquet rerun results.json",
            "cliquet rerun archive/results.json --folder inputs")
    {
        Add(path);
        Add(new Option<string>(Folder) { HelpName = "FOLDER", Description = "Where the job was, if its files are not found from the result file." });
        Add(CommonOptions.Report | CommonOptions.Threads);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        var stored = new StoredRun(invocation.Files, invocation.Parsed.GetRequiredValue(path));
        ParseResult command = Parse(stored, invocation.ThreadsArguments);
        string? folder = invocation.Text(Folder) is { } chosen ? invocation.Files.Locate(chosen) : null;
        if (folder is not null && !Directory.Exists(folder))
        {
            throw new InputException($"{Folder} takes a folder, but {Wording.Quote(invocation.Text(Folder)!)} is none.");
        }

        var inputs = new InputCheck(stored, invocation.Terminal.CurrentFolder, folder);
        if (invocation.Text("--output") is { } written)
        {
            invocation.OpenFile(written).RefuseAmong(inputs.Files.Paths);
        }

        ReportOutput output = invocation.OpenOutput();
        List<string> notes = [.. NotesOn(stored, inputs)];
        FigureComparison? figures = null;
        try
        {
            bool isComplete = inputs.Needed(InputState.Missing).Length == 0;
            figures = isComplete ? new FigureComparison(stored.Root, Repeat(stored, command, inputs, invocation.Terminal)) : null;
        }
        catch (Exception fault) when (fault is InputException or ValuationException && inputs.Needed(InputState.Changed).Length > 0)
        {
            notes.Add($"With the changed input the run fails: {fault.Message.Split('\n')[0]}");
        }

        return output.Write(ReportOf(inputs, figures) with { Notes = notes });
    }

    // A record is data from outside. It may name only a command that reports, and no option that chooses where output or work goes.
    private static ParseResult Parse(StoredRun stored, string[] threads)
    {
        CliquetCommand? command = Array.Find(CommandLine.Commands(), known => known.Name == stored.Command);
        if (command is null or RerunCommand || !command.Takes("--format"))
        {
            throw new InputException(
                $"this records the command {Wording.Quote(stored.Command)}, which Cliquet {RunRecord.Version} cannot repeat.", stored.Place);
        }

        ParseResult recorded = command.Parse([command.Name, .. stored.Arguments], CommandLine.Parsing());
        if (recorded.Errors.Count > 0 || recorded.CommandResult.Children.OfType<OptionResult>()
            .Any(given => !given.Implicit && Recorder.UnrecordedOptions.Contains(given.Option.Name)))
        {
            throw stored.Damaged($"`{command.Name}` does not take the arguments {Wording.Quote(string.Join(' ', stored.Arguments))}");
        }

        return command.Parse([command.Name, "--format", "json", .. command.Takes("--threads") ? threads : [], .. stored.Arguments], CommandLine.Parsing());
    }

    private static JsonElement Repeat(StoredRun stored, ParseResult parsed, InputCheck inputs, Terminal terminal)
    {
        using var json = new MemoryStream();
        var command = (CliquetCommand)parsed.CommandResult.Command;
        Terminal captured = terminal with { Output = json, CurrentFolder = inputs.Files.CurrentFolder };
        command.Execute(new Invocation(command, parsed, captured, inputs.Files) { IsRepeat = true, Repeated = stored });
        return JsonDocument.Parse(json.GetBuffer().AsMemory(0, (int)json.Length)).RootElement;
    }

    private static IEnumerable<string> NotesOn(StoredRun stored, InputCheck inputs)
    {
        if (inputs.Needed(InputState.Missing) is { Length: > 0 } missing)
        {
            yield return $"Missing from {inputs.Files.CurrentFolder}: {Wording.List(missing, "and")}. "
                + $"If the job was in another folder, name it with {Folder}.";
        }

        if (inputs.Needed(InputState.Changed) is { Length: > 0 } changed)
        {
            yield return $"Changed since the stored run: {Wording.List(changed, "and")}.";
        }

        if (inputs.Inputs.FirstOrDefault(input => input is { IsJob: true, State: not InputState.Same }) is { } job)
        {
            yield return $"The job file {Wording.Quote(job.Name)} {(job.State == InputState.Changed ? "has changed" : "is missing")}. "
                + "It is not needed: the record holds its settings.";
        }

        if (stored.Version is { } version && version != RunRecord.Version)
        {
            yield return $"The run was stored by Cliquet {Wording.Quote(version)}, and this is {RunRecord.Version}.";
        }
    }

    private static Report ReportOf(InputCheck inputs, FigureComparison? figures)
    {
        bool hasChanged = inputs.Needed(InputState.Changed).Length > 0;
        IReadOnlyList<Difference> differences = figures?.Differences ?? [];
        string verdict = figures is null ? "The run cannot be repeated."
            : figures.Differing > 0 ? "The run gives different figures."
            : hasChanged ? "Every figure is the same, but an input has changed."
            : "Every figure is the same.";
        string listed = figures?.Differing > differences.Count ? $"The first {Wording.Count(differences.Count)} differences" : "Differences";
        return new Report(verdict)
        {
            Tables =
            [
                new ReportTable("comparison", "",
                [
                    new NumberColumn("figures", [figures?.Figures ?? 0]) { Heading = "figures compared", Decimals = 0 },
                    new NumberColumn("differences", [figures?.Differing ?? 0]) { Decimals = 0 },
                ]),
                new ReportTable("inputs", "Inputs",
                [
                    new TextColumn("input", [.. inputs.Inputs.Select(input => input.Name)]),
                    new TextColumn("state", [.. inputs.Inputs.Select(input => input.State.ToString().ToLowerInvariant())]),
                ]),
                new ReportTable("differences", listed,
                [
                    new TextColumn("figure", [.. differences.Select(difference => difference.Figure)]),
                    new TextColumn("stored", [.. differences.Select(difference => difference.Stored)]),
                    new TextColumn("repeated", [.. differences.Select(difference => difference.Repeated)]),
                ]) { MayBeAbridged = true },
            ],
            HasFailed = figures is not { Differing: 0 } || hasChanged,
        };
    }
}
