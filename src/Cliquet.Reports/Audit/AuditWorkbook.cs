using Cliquet.Reports.Workbooks;
using Cliquet.Valuation;

namespace Cliquet.Reports.Audit;

/// <summary>One path of a product as live Excel formulas, each beside the engine's own number.</summary>
internal sealed class AuditWorkbook
{
    private const string RunName = "Run";
    private const long MostListedNumbers = 2_000_000;

    private readonly FrontSheet front;
    private readonly Sheet[] sheets;
    private readonly CellNames names;

    /// <summary>Translates everything, so that a product that is too large is refused before anything is written.</summary>
    public AuditWorkbook(PathValues path)
    {
        var translator = new Translator(path);
        var comparison = new Comparison(translator.Names);
        var text = new ProductText(path.Job.Product);
        Sheet steps = new StepsSheet(translator, comparison, text).Build();
        front = new FrontSheet(translator, comparison, text);
        front.Build(StepsSheet.Differing);
        if (translator.Lookups.Sum(lookup => lookup.Size) > MostListedNumbers)
        {
            throw Workings.TooLarge($"it reads more than {Wording.Count(MostListedNumbers)} bond prices and rates");
        }

        var sheetNames = new SheetNames();
        Array.ForEach([FrontSheet.Name, StepLayout.Name, Workings.Name, ProductText.Name, RunName], name => sheetNames.Take(name));
        Sheet[] workings = translator.Workings.IsEmpty ? [] : [translator.Workings.ToSheet()];
        sheets = [steps, .. workings, .. translator.Lookups.Select(lookup => lookup.ToSheet(sheetNames)), text.ToSheet()];
        names = translator.Names;
    }

    /// <summary>Writes it under the report's title, with its notes and its record.</summary>
    public void Write(Report report, Stream output) =>
        WorkbookWriter.Write([front.ToSheet(report.Title, report.Notes), .. sheets, RunSheet.Of(report.Run, RunName)], names.Defined, output);
}
