namespace Cliquet.Simulation;

/// <summary>
/// An estimate with the part of its error that each independent group of paths contributes. Estimates on the same paths
/// combine group by group, so a difference gets the small error that common random numbers give it.
/// </summary>
internal sealed class Sampled(double value, double[] deviations)
{
    public double Value { get; } = value;

    /// <summary>Scaled so that their squares add up to the variance. Empty for a number that is certain.</summary>
    public double[] Deviations { get; } = deviations;

    public double StandardError
    {
        get
        {
            // Scaled by the largest, since the squares themselves can overflow.
            double largest = 0;
            Array.ForEach(Deviations, deviation => largest = Math.Max(largest, Math.Abs(deviation)));
            double squares = 0;
            Array.ForEach(Deviations, deviation => squares += deviation / largest * (deviation / largest));
            return largest == 0 ? 0 : largest * Math.Sqrt(squares);
        }
    }

    public static implicit operator Sampled(double certain) => new(certain, []);

    public static Sampled operator +(Sampled a, Sampled b) => Linearised(a.Value + b.Value, a, 1, b, 1);

    public static Sampled operator -(Sampled a, Sampled b) => Linearised(a.Value - b.Value, a, 1, b, -1);

    public static Sampled operator *(Sampled a, Sampled b) => Linearised(a.Value * b.Value, a, b.Value, b, a.Value);

    public static Sampled operator /(Sampled a, Sampled b) => Linearised(a.Value / b.Value, a, 1 / b.Value, b, -a.Value / (b.Value * b.Value));

    public static Sampled Sqrt(Sampled x) => Linearised(Math.Sqrt(x.Value), x, x.Value > 0 ? 0.5 / Math.Sqrt(x.Value) : 0, 0, 0);

    /// <summary>A function of two estimates, from its value and its derivatives (the delta method).</summary>
    public static Sampled Linearised(double value, Sampled a, double byA, Sampled b, double byB)
    {
        double[] deviations = new double[Math.Max(a.Deviations.Length, b.Deviations.Length)];
        for (int group = 0; group < deviations.Length; group++)
        {
            deviations[group] = (group < a.Deviations.Length ? byA * a.Deviations[group] : 0) + (group < b.Deviations.Length ? byB * b.Deviations[group] : 0);
        }

        return new Sampled(value, deviations);
    }
}

/// <summary>A result's single estimate, or its estimates from a first step on.</summary>
internal sealed record SampledResult(Language.Result Result, int FirstStep, Sampled[] Values)
{
    public Sampled Single => Values[0];

    /// <summary>A result that the engine adds.</summary>
    public static SampledResult Named(string name, string description, Sampled value) => new(new Language.Result(name, description, null, 0), 0, [value]);
}
