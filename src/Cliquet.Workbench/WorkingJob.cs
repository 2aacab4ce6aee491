using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Products;
using Cliquet.Reports;
using Cliquet.Valuation;

namespace Cliquet.Workbench;

/// <summary>A draft whose job is valid YAML. It may still have any other fault, and the page must show it all the same.</summary>
internal sealed class WorkingJob(string text, JobSettings settings)
{
    public string Text => text;

    public MapSetting Root => settings.Root;

    /// <summary>A built-in name or a file's. Null if each policy chooses its own.</summary>
    public string? ProductName => (JobText.Find(Root, "product") as ScalarSetting)?.Text;

    /// <summary>Null if there is no such product.</summary>
    public ProductFile? Formulas => IfValid(name =>
    {
        InputFile? file = ProductSection.IsPath(name) ? settings.Files.Read(name, InputFiles.LargestText) : null;
        return file is null
            ? new ProductFile(AsPath(name), settings.Files.BuiltInProduct(name).Text)
            : new ProductFile(AsPath(file.Name), TextDecoding.Decode(file.Name, file.Bytes));
    });

    /// <summary>Null if it has a fault.</summary>
    public Product? Product => IfValid(name => ProductSection.Read(name, settings.Files));

    public (JobReading Reading, ValuationJob Job) Read()
    {
        JobReading reading = Open();
        return (reading, JobReader.Read(reading));
    }

    public JobReading Open() => JobReader.Open(settings);

    /// <summary>The report that <c>value</c> would give, without charts.</summary>
    public static Report ReportOf(JobReading reading, ValuationJob job, ValuationResult result)
    {
        Report report = Report.Of(Report.TitleOf(job), result) with
        {
            Notes = [.. reading.Notes, .. result.Notes],
            Run = RecordOf("value", reading, job) with { Paths = result.Paths },
        };
        return PortfolioReport.AddTo(report, job.Portfolio, result.Portfolio, []);
    }

    public static RunRecord RecordOf(string command, JobReading reading, ValuationJob job) => new()
    {
        Command = command,
        Job = reading.Root.Record(),
        Product = job.Portfolio?.Products is null ? job.Product : null,
        Simulation = job.Simulation,
        Inputs = reading.Inputs.Select(input => KeyValuePair.Create(input.Key, input.Value.Sha256)),
    };

    /// <summary>The innermost key that stands at a place, or whose value does.</summary>
    public string? KeyAt(Place place) =>
        JobText.Entries(Root).LastOrDefault(each => each.Entry.KeyPlace == place || each.Entry.Value.Place == place).Path;

    // Edited formulas are kept under this name, so a job must take it for a file's.
    private static string AsPath(string name) => ProductSection.IsPath(name) ? name : name + ".cliquet";

    // Reading the job reports the same fault, with its place.
    private T? IfValid<T>(Func<string, T> read)
        where T : class
    {
        try
        {
            return ProductName is { } name ? read(name) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
