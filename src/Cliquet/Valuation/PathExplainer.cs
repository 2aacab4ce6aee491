using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Paths;

namespace Cliquet.Valuation;

/// <summary>Follows one path through every formula of a product, with the interpreter.</summary>
internal sealed class PathExplainer(Pricer pricer, long path)
{
    private readonly Contract contract = pricer.Contract;
    private readonly ProductGraph product = pricer.Contract.Product;

    /// <summary>False for one policy of many, which does not live to see all that the fund's results read.</summary>
    public bool HasFundResults { get; init; } = true;

    public static long Checked(long path, PathSource source) => path >= 1 && path <= source.Paths
        ? path
        : throw new InputException($"the paths are numbered from 1 to {Wording.Count(source.Paths)}; there is no path {path}.");

    public Explanation Explain()
    {
        PathSource source = contract.Paths(SimulationSettings.MostPaths);
        Checked(path, source);
        Result[] constants =
            [.. product.KnownAtStart.Select(constant => new Result(constant.Name, constant.Description, constant.Place, contract.Lower(Node.Of(constant))))];
        Result[] series = [.. product.AllSeries.Select(each => AtEachStep(contract.Lower(each), each.Description))];
        Result[] market = [.. MarketReads()];
        Result[] results = [.. product.Results.Where(result => result.Steps is null && HasMeaningOnOnePath(result)).Select(contract.Lower)];

        double[] parameters = pricer.SolveAll();
        Interpreter interpreter = Follow([.. constants, .. market, .. series, .. results]);
        Queue<ResultValues> values = new(interpreter.Results());
        return new Explanation(
            path, contract.StepsPerYear, [.. constants.Select(Number)], [.. market.Select(Steps)], [.. series.Select(Steps)], [.. results.Select(Number)])
        {
            InDetail = () => new PathValues(contract, [.. product.Results.Where(HasMeaningOnOnePath)], Follow) { IsOneOfMany = !HasFundResults },
        };

        Interpreter Follow(Result[] wanted)
        {
            var following = new Interpreter(pricer.ModelOf(wanted, parameters));
            following.Start(parameters);
            following.Whereabouts = following.Model.IsRandom ? $" on path {path}" : "";
            SinglePath.Run(following, source, path - 1);
            return following;
        }

        ExplainedNumber Number(Result result) => new(result.Name, result.Description, values.Dequeue().Values[0]);

        ExplainedSeries Steps(Result result)
        {
            ResultValues found = values.Dequeue();
            double?[] all = new double?[interpreter.Last + 1];
            for (int i = 0; i < found.Values.Length; i++)
            {
                all[found.FirstStep + i] = found.Values[i];
            }

            return new ExplainedSeries(result.Name, result.Description, [.. all]);
        }
    }

    // A result that is linear in its means is the mean of what each path gives it. A ratio or a quantile is not.
    private bool HasMeaningOnOnePath(Result result)
    {
        var reach = new Reach([result.Formula]);
        bool outlivesPolicy = result is { IsFund: true, Steps: not null }
            || reach.Constants.Exists(constant => constant is { IsFund: true, Timing: not Timing.AtStart });
        return reach.First(Operation.RealWorld) is null && Linearity.IsLinear(result.Formula) && (HasFundResults || !outlivesPolicy);
    }

    private Result AtEachStep(Series series, string? description) =>
        new(series.Name, description, series.Place, Node.Mean(series.Now),
            new StepSpan(series.Start is null ? 1 : 0, series.HasLaterSteps ? Node.Of(contract.Last) : 0));

    private IEnumerable<Result> MarketReads()
    {
        var reach = new Reach([.. product.AllSeries.Select(series => series.Now), .. product.Results.Select(result => result.Formula)]);
        foreach (Symbol index in reach.Nodes.Where(node => node.Operation == Operation.Index).Select(node => node.Subject!).Distinct())
        {
            if (contract.Dynamics.Index(index.Name) is { } level)
            {
                yield return AtEachStep(level, index.Description ?? "Total-return index");
            }
        }

        if (reach.Nodes.Exists(node => node.Operation is Operation.Discount or Operation.PresentValue or Operation.Swaption))
        {
            yield return AtEachStep(contract.Dynamics.Discount, "Discount factor along the path");
        }
    }
}
