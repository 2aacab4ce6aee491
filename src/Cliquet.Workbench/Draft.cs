using Cliquet.Reports;

namespace Cliquet.Workbench;

/// <summary>All that the page holds. It comes with every request, so two pages do not share any edits.</summary>
/// <param name="Job">The job file's text.</param>
internal sealed record Draft(string Job)
{
    /// <summary>A product to switch to first, out of <see cref="Workspace.Products"/>.</summary>
    public string? Pick { get; init; }

    /// <summary>Then these, as <c>--set</c> takes them.</summary>
    public IReadOnlyList<string> Changes { get; init; } = [];

    /// <summary>Then a key to solve for.</summary>
    public SolveRequest? Solve { get; init; }

    /// <summary>The formulas, if they have been edited. They count if the job names this file.</summary>
    public ProductFile? Product { get; init; }
}

internal sealed record ProductFile(string Name, string Text);

/// <summary>As <c>--for</c> and <c>--target</c> take them.</summary>
internal sealed record SolveRequest(string Key, string Target);

/// <summary>Why a draft has no answer.</summary>
/// <param name="Message">With its place, unless that is a line of the job or the product.</param>
/// <param name="File">The job's or product's name, if the fault has a line there.</param>
/// <param name="Line">From 1.</param>
/// <param name="Column">From 1.</param>
internal sealed record Fault(string Message, string? File = null, int? Line = null, int? Column = null)
{
    /// <summary>The dotted key of the job that it is about, if any.</summary>
    public string? Key { get; init; }

    public static Fault Of(Exception fault, WorkingJob? job = null)
    {
        (string cause, Place? place) = fault switch
        {
            InputException refusal => (refusal.Cause, refusal.Place),
            ValuationException failure => (failure.Cause, failure.Place),
            TimeoutException => (fault.Message, null),
            OutOfMemoryException => ("the run needs more memory than there is. Try fewer paths or steps.", null),
            _ => ($"{fault.Message} This is a fault in Cliquet {RunRecord.Version} ({fault.GetType().Name}); please report it with the job.", null),
        };
        string? file =
            Array.Find([Workspace.JobName, job?.Formulas?.Name], name => place?.Label.StartsWith($"{name}:", StringComparison.Ordinal) == true);
        return file is not null && place is { LineNumber: > 0 }
            ? new Fault(cause, file, place.LineNumber, place.Column) { Key = job?.KeyAt(place) }
            : new Fault(place is null || place.Label == Workspace.JobName ? cause : $"{place.Label}: {cause}");
    }
}
