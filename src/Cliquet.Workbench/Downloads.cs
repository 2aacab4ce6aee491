using System.IO.Compression;
using System.Text;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Reports;
using Cliquet.Reports.Audit;
using Cliquet.Reports.Charts;
using Cliquet.Reports.Html;
using Cliquet.Reports.Workbooks;
using Cliquet.Valuation;

namespace Cliquet.Workbench;

internal sealed record Download(string Name, byte[] Bytes);

/// <summary>The files that a draft gives, the same as the command line would write for its job.</summary>
internal sealed class Downloads(Workspace workspace, Valuer valuer)
{
    public static readonly string[] Kinds = ["job", "product", "report", "workbook"];

    public Download Make(string kind, Draft draft, CancellationToken cancellation)
    {
        WorkingJob working = workspace.Open(draft);
        if (kind == "product")
        {
            // Formulas with a fault in them are worth keeping too.
            ProductFile formulas = working.Formulas ?? throw new InputException("the job names no single product.");
            return new Download(formulas.Name, Encoding.UTF8.GetBytes(formulas.Text));
        }

        (JobReading reading, ValuationJob job) = working.Read();
        return reading.Check(() => kind switch
        {
            "job" when reading.Inputs.Count == 1 => new Download(Workspace.JobName, Encoding.UTF8.GetBytes(working.Text)),
            "job" => Written("job.zip", stream => Zip(reading.Inputs.Values, stream)),
            "report" => Written("report.html", stream => HtmlReport.Write(Valuation(reading, job, cancellation), stream)),
            _ => Written("audit.xlsx", stream => ExcelReport.Write(Audit(reading, job, cancellation), stream)),
        });
    }

    private static Download Written(string name, Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return new Download(name, stream.ToArray());
    }

    private static void Zip(IEnumerable<InputFile> files, Stream output)
    {
        using var archive = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        foreach (InputFile file in files.Distinct())
        {
            using Stream entry = archive.CreateEntry(file.Name, CompressionLevel.Fastest).Open();
            entry.Write(file.Bytes);
        }
    }

    private Report Valuation(JobReading reading, ValuationJob job, CancellationToken cancellation)
    {
        ValuationResult result = valuer.Value(job, cancellation);
        return WorkingJob.ReportOf(reading, job, result) with { Charts = new ValuationCharts(valuer, job, cancellation).All(result) };
    }

    private Report Audit(JobReading reading, ValuationJob job, CancellationToken cancellation)
    {
        Explanation explanation = valuer.Explain(job, path: 1, cancellationToken: cancellation);
        return ExplanationReport.Of(Report.TitleOf(job), explanation) with
        {
            Audit = new AuditWorkbook(explanation.InDetail()),
            Notes = reading.Notes,
            Run = WorkingJob.RecordOf("explain", reading, job),
        };
    }
}
