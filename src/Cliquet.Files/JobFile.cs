using Cliquet.Files.Jobs;
using Cliquet.Valuation;

namespace Cliquet.Files;

/// <summary>Reads the job files that the <c>cliquet</c> command reads.</summary>
public static class JobFile
{
    /// <summary>Reads a job, with the product, curve and tables that it names.</summary>
    /// <param name="path">A YAML file.</param>
    /// <param name="settings">Changes to the job as <c>--set</c> takes them, such as <c>parameters.term=20</c>.</param>
    /// <exception cref="InputException">A file is missing or has a fault. The message shows where.</exception>
    public static ValuationJob Read(string path, params IEnumerable<string> settings)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(settings);
        return JobReader.Read(JobReader.Open(JobSettings.Load(new InputFiles(Environment.CurrentDirectory), path).With(settings)));
    }
}
