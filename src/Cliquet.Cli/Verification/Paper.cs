using System.Globalization;
using System.Text;
using Cliquet.Files;
using Cliquet.Files.Jobs;

namespace Cliquet.Cli.Verification;

/// <summary>
/// A paper whose figures are recomputed. It has three embedded files: NAME.yaml, the job of its base case; NAME.tsv, its figures;
/// and NAME.txt, its citation followed by numbered remarks, one a line.
/// </summary>
internal sealed class Paper
{
    private Paper(string name)
    {
        Name = name;
        string[] text = Lines(name + ".txt");
        (Citation, Remarks) = (text[0], text[1..]);
        Figures = [.. Lines(name + ".tsv").Skip(1).Select(line => PaperFigure.Parse(line.Split('\t')))];
    }

    public static IReadOnlyList<string> Names { get; } = ["german", "terminal-bonus", "dutch", "equity-linked", "italian"];

    public string Name { get; }

    public string Citation { get; }

    public IReadOnlyList<string> Remarks { get; }

    public IReadOnlyList<PaperFigure> Figures { get; }

    public static Paper Named(string name) => Names.Contains(name)
        ? new Paper(name)
        : throw new InputException($"there is no paper {Wording.Quote(name)}.{Wording.DidYouMean(name, Names)} Choose from {Wording.List(Names)}.");

    /// <summary>The base case. It can reach no file on disk.</summary>
    public JobSettings LoadJob() =>
        JobSettings.Load(new InputFiles(new Dictionary<string, byte[]> { [Name + ".yaml"] = Read(Name + ".yaml") }), Name + ".yaml");

    private static string[] Lines(string file) => Encoding.UTF8.GetString(Read(file)).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    private static byte[] Read(string file)
    {
        using Stream stream = typeof(Paper).Assembly.GetManifestResourceStream($"Papers/{file}")!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}

/// <summary>One number of a paper, and how to compute it.</summary>
/// <param name="Table">The heading that it stands under.</param>
/// <param name="Row">Its row there.</param>
/// <param name="Column">Its column.</param>
/// <param name="Settings">How its job differs from the base case, as <c>--set</c> takes them.</param>
/// <param name="Method"><c>value</c>, <c>closed-form</c>, or <c>solve KEY TARGET</c>.</param>
/// <param name="Result">A result's name, with the step in brackets for a result by step.</param>
/// <param name="Printed">As the paper has it, in the result's unit; empty if it has none.</param>
/// <param name="Reference">Computed independently of Cliquet.</param>
/// <param name="Tolerance">How far from the reference is still right.</param>
/// <param name="Remark">The number of the paper's remark on it, from 1.</param>
internal sealed record PaperFigure(
    string Table, string Row, string Column, string[] Settings, string Method, string Result,
    string Printed, double Reference, double Tolerance, int? Remark)
{
    public static PaperFigure Parse(string[] cells) => new(
        cells[0], cells[1], cells[2], cells[3].Split(' ', StringSplitOptions.RemoveEmptyEntries), cells[4], cells[5], cells[6],
        double.Parse(cells[7], CultureInfo.InvariantCulture),
        double.Parse(cells[8], CultureInfo.InvariantCulture),
        cells[9] is "-" ? null : int.Parse(cells[9], CultureInfo.InvariantCulture));

    public bool IsMetBy(double value) => Math.Abs(value - Reference) <= Tolerance;
}
