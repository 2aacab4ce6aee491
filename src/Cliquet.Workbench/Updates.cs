using System.Diagnostics;
using System.Globalization;
using Cliquet.Analysis;
using Cliquet.Analysis.Designs;
using Cliquet.Files.Jobs;
using Cliquet.Language;
using Cliquet.Products;
using Cliquet.Reports;
using Cliquet.Reports.Charts;
using Cliquet.Reports.Html;
using Cliquet.Valuation;

namespace Cliquet.Workbench;

/// <summary>Answers a draft with a series of messages, the quickest first, so that the page follows a slider whatever the job costs.</summary>
internal sealed class Updates(Workspace workspace, Valuer valuer)
{
    private const long FirstPaths = 2048;

    private static readonly TimeSpan Instant = TimeSpan.FromMilliseconds(50);

    // Convergence costs a whole run again, which is wasted while a slider moves.
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(200);

    // The charts' samples would push the job's own paths out of the other's memory.
    private readonly Valuer sampler = new() { Threads = valuer.Threads, Compiler = valuer.Compiler };

    private bool wasInstant;

    /// <summary>For one caller at a time.</summary>
    public void Follow(Draft draft, Action<object> send, CancellationToken cancellation)
    {
        WorkingJob working = workspace.Open(draft);
        send(StateOf(working));
        try
        {
            if (draft.Solve is { } request && Solve(working, request, send, cancellation) is { } change)
            {
                working = workspace.Open(new Draft(working.Text) { Changes = [change], Product = draft.Product });
                send(StateOf(working));
            }

            Value(working, send, cancellation);
        }
        catch (Exception fault) when (fault is InputException or ValuationException)
        {
            send(new { Fault = Fault.Of(fault, working) });
        }
    }

    private static object StateOf(WorkingJob working)
    {
        Product? product = working.Product;
        return new
        {
            State = new
            {
                Job = working.Text,
                working.ProductName,
                working.Formulas,
                Title = product is null ? null : Report.TitleOf(product),
                Groups = product is null ? null : new Controls(working.Root, product).Groups.Where(group => group.Controls.Count > 0),
            },
        };
    }

    // A single premium is what a fair contract is worth. Where there is none near the value, the premiums are taken to be part of it.
    private static string? UsualTarget(ValuationJob job, ValuationResult result)
    {
        if (result.Figures.FirstOrDefault(figure => figure.Name == ProductGraph.ValueName)?.Estimate.Value is not { } value)
        {
            return null;
        }

        bool IsPrice(Parameter parameter) => MoneyUnits.IsMoney(parameter)
            && value / (job.Parameters.TryGetValue(parameter.Name, out double given) ? given : parameter.Default) is > 0.5 and < 2;
        string? price = job.Portfolio is null
            ? job.Product.Parameters.FirstOrDefault(IsPrice)?.Name
            : result.Names.FirstOrDefault(name => name == "premium");
        return $"{ProductGraph.ValueName} = {price ?? "0"}";
    }

    // A target that cannot be met leaves the job as it was, and valid.
    private string? Solve(WorkingJob working, SolveRequest request, Action<object> send, CancellationToken cancellation)
    {
        void Tell(bool isFound, string message) => send(new { Solution = new { request.Key, isFound, message } });

        var variations = new JobVariations(working.Open());
        try
        {
            Fairness fairness = DesignArguments.ReadFairness(variations, request.Key, request.Target)!;
            Estimate solution = fairness.Solve(new DesignSpace(variations.JobAt, job =>
            {
                cancellation.ThrowIfCancellationRequested();
                return valuer.Value(job, cancellation);
            }))[Fairness.SolutionName];
            bool isPercent = fairness.Key.IsPercent;
            var found = Headline.Of(SweepCharts.ScaleOf(fairness.Key, variations.Job.Product.Graph).Name, solution, isPercent);
            Tell(isFound: true, $"Solved: {fairness.Target} at {found.Label} {found.Text} {found.Remark}".TrimEnd());
            return $"{fairness.Key.Path}={((isPercent ? 100 : 1) * solution.Value).ToString("G7", CultureInfo.InvariantCulture)}{(isPercent ? "%" : "")}";
        }
        catch (Exception fault) when (DesignSpace.RulesOut(fault))
        {
            Tell(isFound: false, DesignSpace.CauseOf(fault).Replace("--target", "the target", StringComparison.Ordinal));
            return null;
        }
    }

    private void Value(WorkingJob working, Action<object> send, CancellationToken cancellation)
    {
        (JobReading reading, ValuationJob job) = working.Read();
        var charts = new ValuationCharts(sampler, job, cancellation);
        void Show(ValuationResult result, bool isFirstEstimate)
        {
            Report report = WorkingJob.ReportOf(reading, job, result) with { Charts = charts.OfResults(result) };
            string answer = $"{HtmlSections.Answer(report)}{HtmlSections.Charts(report.Charts)}";
            send(new
            {
                Slots = new { answer, Tables = HtmlSections.Tables(report).ToString() },
                Lead = Headline.Among(report.Results, job.Product.Graph).FirstOrDefault(),
                Target = UsualTarget(job, result),
                isFirstEstimate,
            });
        }

        void ShowPaths() => send(new { Slots = new { Paths = HtmlSections.Charts(charts.OfPaths()).ToString() } });

        ValuationResult? whole = reading.Check(() => AtOnce(job, cancellation));
        if (whole is null)
        {
            if (FirstEstimate(job, cancellation) is { } first)
            {
                Show(first, isFirstEstimate: true);
            }

            ShowPaths();
            long start = Stopwatch.GetTimestamp();
            whole = reading.Check(() => valuer.Value(job, cancellation));
            wasInstant = Stopwatch.GetElapsedTime(start) < Instant;
            Show(whole, isFirstEstimate: false);
        }
        else
        {
            Show(whole, isFirstEstimate: false);
            ShowPaths();
        }

        cancellation.WaitHandle.WaitOne(Rest);
        cancellation.ThrowIfCancellationRequested();
        send(new { Slots = new { Accuracy = HtmlSections.Charts(charts.OfAccuracy(whole)).ToString() } });
    }

    // The whole run, if no smaller one can be had or if it is as quick as the last one was. Else null.
    private ValuationResult? AtOnce(ValuationJob job, CancellationToken cancellation)
    {
        if (job.Market.Scenarios is not null || job.Simulation.Paths <= FirstPaths)
        {
            return valuer.Value(job, cancellation);
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Instant);
        try
        {
            return wasInstant ? valuer.Value(job, patience.Token) : null;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            wasInstant = false;
            return null;
        }
    }

    // An equation may fail on few paths alone. Any other fault shows again in the whole run.
    private ValuationResult? FirstEstimate(ValuationJob job, CancellationToken cancellation)
    {
        try
        {
            return sampler.Value(job with { Simulation = job.Simulation with { Tolerance = null, Paths = FirstPaths } }, cancellation);
        }
        catch (ValuationException)
        {
            return null;
        }
        catch (InputException refusal) when (refusal.Place is null)
        {
            return null;
        }
    }
}
