using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Numerics;
using Cliquet.Simulation;

namespace Cliquet.Valuation;

/// <summary>Solves a product's equation for its parameter. Every try runs on the same paths, so the equation is a smooth one.</summary>
internal sealed class ParameterSolver(Pricer pricer, Parameter parameter, double[] others)
{
    private readonly Equation equation = parameter.Equation!;
    private readonly Dictionary<double, Sampled> gaps = [];

    private double Width => parameter.Range.Highest - parameter.Range.Lowest;

    public double[] With(double value)
    {
        double[] parameters = [.. others];
        parameters[parameter.Constant.Parameter] = value;
        return parameters;
    }

    /// <summary>A small step from a value that stays inside the range.</summary>
    public double Nudge(double value)
    {
        double size = 1e-4 * Math.Min(Math.Max(Math.Abs(value), 0.01), Width / 2);
        return value + size < parameter.Range.Highest ? size : -size;
    }

    /// <summary>The solution. Its error is that of the equation divided by the equation's slope.</summary>
    public Sampled Solve()
    {
        double margin = parameter.Range.IsOpen ? 1e-9 * Width : 0;
        var roots = new Roots(value => Gap(value).Value);
        double root = roots.Between(parameter.Range.Lowest + margin, parameter.Range.Highest - margin, accuracy: 1e-10 * Math.Min(Width, 1e3))
            ?? throw NoSolution(roots);
        Sampled gap = Gap(root);
        double change = Gap(root + Nudge(root)).Value - gap.Value;
        if (change == 0 || Math.Abs(gap.Value) > Math.Max(Math.Abs(change), 3 * gap.StandardError))
        {
            string fault = change == 0 ? "does not change with it" : "jumps past its solution";
            throw new ValuationException($"the equation for `{parameter.Name}` {fault} at {Wording.Number(root)}.", parameter.Constant.Place);
        }

        return Sampled.Linearised(root, gap, -Nudge(root) / change, 0, 0);
    }

    private Sampled Gap(double value) =>
        gaps.GetValueOrDefault(value) ?? (gaps[value] = Estimate(Node.Apply(Operation.Subtract, equation.Left, equation.Right), With(value)));

    private Sampled Estimate(Node formula, double[] parameters) =>
        pricer.EstimateNow(new Result(parameter.Name, null, parameter.Constant.Place, pricer.Contract.Lower(formula)), parameters);

    private ValuationException NoSolution(Roots roots)
    {
        static string Short(double value) => value.ToString("G6", System.Globalization.CultureInfo.InvariantCulture);

        string advice = equation.Advice ?? "";
        foreach (Constant constant in equation.Mentioned)
        {
            double value = Estimate(Node.Of(constant), With(parameter.Range.Lowest)).Value;
            bool isPercent = constant.Parameter != Constant.NoParameter && pricer.Contract.Product.Parameters[constant.Parameter].IsPercent;
            advice = advice.Replace($"{{{constant.Name}}}", isPercent ? Short(100 * value) + "%" : Short(value), StringComparison.Ordinal);
        }

        return new ValuationException(
            $"no `{parameter.Name}` {parameter.RangeText} solves its equation: "
            + $"the left side less the right stays between {Short(roots.Seen.Lowest)} and {Short(roots.Seen.Highest)}."
            + (advice.Length > 0 ? " " + Wording.Printable(advice) : ""),
            parameter.Constant.Place);
    }
}
