using System.Globalization;
using Cliquet.Analysis.Designs;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Valuation;
using Cliquet.Valuation.ClosedForms;

namespace Cliquet.Cli.Verification;

/// <summary>Computes a paper's figures from its job, as <c>value</c> and <c>solve</c> would. Figures of one job share its valuation.</summary>
internal sealed class Recomputation(Paper paper, Func<ValuationJob, ValuationResult> valuation)
{
    private const string Participation = "participation";

    // The equity-linked payoff depends on neither. So they share its participation, and with that its fitted conditional values.
    private static readonly string[] KeysOfTheCover = ["parameters.age", "parameters.death_model"];

    private readonly JobSettings baseCase = paper.LoadJob();
    private readonly Dictionary<string, JobVariations> jobs = [];
    private readonly Dictionary<string, ValuationResult> results = [];

    public Estimate Of(PaperFigure figure)
    {
        (JobVariations job, Design design) = Read(figure.Settings);
        if (figure.Method == "closed-form")
        {
            ValuationJob cliquet = job.JobAt(design);
            return new Estimate(CliquetFormula.Of(cliquet).FairParticipation(CliquetFormula.Given(cliquet, "hidden_cost"))!.Value, 0);
        }

        if (figure.Method.Split(' ') is ["solve", var key, var target])
        {
            return DesignArguments.ReadFairness(job, key, target)!.SolveAt(new DesignSpace(job.JobAt, valuation), design)[figure.Result];
        }

        if (job.Job.Product.Parameters.Any(parameter => parameter is { Name: Participation, Equation: not null }))
        {
            Estimate participation = SolveParticipation(figure.Settings);
            if (figure.Result == Participation)
            {
                return participation;
            }

            design = design.With(job.Key(Participation), participation.Value);
        }

        ValuationResult result = Once(figure.Settings, () => valuation(job.JobAt(design)));
        return figure.Result.Split('[', ']') is [var name, var step, _] && result.ByStep.Single(each => each.Name == name) is var series
            ? series.Estimates[int.Parse(step, CultureInfo.InvariantCulture) - series.FirstStep]
            : result[figure.Result];
    }

    private Estimate SolveParticipation(string[] settings)
    {
        string[] ofPayoff = [.. settings.Where(setting => !KeysOfTheCover.Contains(setting.Split('=')[0]))];
        (JobVariations job, Design design) = Read(ofPayoff);
        return Once([.. ofPayoff, Participation], () => valuation(job.JobAt(design) with { Only = Participation }))[Participation];
    }

    private ValuationResult Once(string[] settings, Func<ValuationResult> value)
    {
        string key = string.Join(' ', settings);
        return results.GetValueOrDefault(key) ?? (results[key] = value());
    }

    // Numbers are a design of the job that the other settings make.
    private (JobVariations Job, Design Design) Read(string[] settings)
    {
        ILookup<bool, string> byIsNumber = settings.ToLookup(setting => NumberText.TryParse(setting.Split('=')[1], out _));
        string words = string.Join(' ', byIsNumber[false]);
        JobVariations job = jobs.GetValueOrDefault(words) ?? (jobs[words] = new JobVariations(JobReader.Open(baseCase.With(byIsNumber[false]))));
        Dictionary<string, double> numbers = byIsNumber[true].Select(setting => setting.Split('='))
            .ToDictionary(sides => sides[0], sides => NumberText.Parse(sides[1], null));
        return (job, new Design(Design.AsGiven.Values.AddRange(numbers)));
    }
}
