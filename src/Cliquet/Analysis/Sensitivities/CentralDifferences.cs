using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Valuation;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>Differentiates a result by valuing its job again, on the same paths, with one input moved up and down.</summary>
/// <param name="job">With a fixed number of paths.</param>
/// <param name="own">Its own valuation.</param>
/// <param name="name">The result's.</param>
/// <param name="value">Values a moved job.</param>
internal sealed class CentralDifferences(ValuationJob job, ValuationResult own, string name, Func<ValuationJob, ValuationResult> value)
{
    // As a share of the result. Below it a solver's tolerance or a lattice's grid could be taken for a jump.
    private const double SmallestJump = 1e-6;
    private const string Curve = "market.curve";

    private readonly Sampled middle = ValueOf(own, name);
    private readonly HashSet<string> inConditions = [.. RiskInputs.ProductsOf(job).SelectMany(product => InConditions(product.Graph))];

    /// <summary>Why some inputs have no derivative.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Whether a point of the curve has none. The others would then add up to a wrong duration.</summary>
    public bool IsCurveLeftOut { get; private set; }

    /// <summary>One-sided where the job cannot move the other way. Null, with a note, if there is no derivative.</summary>
    public Sampled? By(RiskInput input, double step)
    {
        if (input.Maturity is not null && IsCurveLeftOut)
        {
            return null;
        }

        List<InputException> refusals = [];
        (Sampled? up, Sampled? down) = (At(input.TryShifted(step), refusals), At(input.TryShifted(-step), refusals));
        if (up is null && down is null)
        {
            (ValuationJob? rising, ValuationJob? falling) = input.TryParted(step);
            return At(rising, refusals) is { } above && At(falling, refusals) is { } below ? (above - below) / step
                : refusals.Count > 0 ? throw refusals[0]
                : LeftOut(input, "it can move neither up nor down");
        }

        return inConditions.Contains(KeyOf(input)) && Jumps(input, step, up, down)
            ? LeftOut(input, "the result jumps at its value, so it has no derivative")
            : ((up ?? middle) - (down ?? middle)) / (up is null || down is null ? step : 2 * step);
    }

    private static Sampled ValueOf(ValuationResult result, string name) => result.Sampled.First(found => found.Result.Name == name).Single;

    private static IEnumerable<string> InConditions(ProductGraph product)
    {
        var reach = new Reach(product.Results.SelectMany(result => result.Formulas));
        var deciding = new Reach(reach.Nodes.SelectMany(RiskInputs.Conditions));
        bool readsMarket = deciding.Nodes.Exists(node => node.Operation is >= Operation.Index and <= Operation.Swaption);
        return product.Parameters.Where(parameter => deciding.Constants.Contains(parameter.Constant)).Select(RiskInputs.KeyOf)
            .Concat(readsMarket ? [Curve] : []);
    }

    private static string KeyOf(RiskInput input) => input.Maturity is null ? input.Key : Curve;

    // A change shrinks with the step unless it is a jump. Changes up and down that cancel need no second look.
    private bool Jumps(RiskInput input, double step, Sampled? up, Sampled? down)
    {
        bool IsClear(Sampled change) => Math.Abs(change.Value) > (4 * change.StandardError) + (SmallestJump * Math.Abs(middle.Value));
        (Sampled rise, Sampled fall) = ((up ?? middle) - middle, (down ?? middle) - middle);
        (Sampled change, double direction) = Math.Abs(rise.Value) >= Math.Abs(fall.Value) ? (rise, 1) : (fall, -1);
        return IsClear(rise + fall) && Math.Abs((rise + fall).Value) > 0.01 * Math.Abs(change.Value)
            && At(input.TryShifted(direction * step / 1000), []) is { } near && IsClear(near - middle)
            && Math.Abs((near - middle).Value) > 0.01 * Math.Abs(change.Value);
    }

    // A requirement may refuse the move, for the job or for rows that would then be skipped.
    private Sampled? At(ValuationJob? moved, List<InputException> refusals)
    {
        try
        {
            return moved is not null && value(moved) is var result && result.Portfolio?.Skipped.Length == own.Portfolio?.Skipped.Length
                ? ValueOf(result, name)
                : null;
        }
        catch (InputException refusal)
        {
            refusals.Add(refusal);
            return null;
        }
    }

    private Sampled? LeftOut(RiskInput input, string reason)
    {
        IsCurveLeftOut |= input.Maturity is not null;
        Notes.Add($"`{KeyOf(input)}` is left out: {reason}.");
        return null;
    }
}
