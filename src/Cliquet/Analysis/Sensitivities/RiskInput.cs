using Cliquet.Valuation;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>A number of a job that a result can be differentiated by.</summary>
/// <param name="Key">Its dotted path in a job; a point of the curve is <c>market.curve.YEARS</c>.</param>
/// <param name="Value">As the job has it. For a column of a portfolio, the mean over the rows.</param>
/// <param name="IsRate">Whether it is a rate, a share or a volatility, which is moved by points and not in proportion.</param>
/// <param name="Shifted">The job with the number raised by an amount. It refuses one that leaves the allowed range.</param>
internal sealed record RiskInput(string Key, double Value, bool IsRate, Func<double, ValuationJob> Shifted)
{
    /// <summary>Its position, if it is one of the product's parameters.</summary>
    public int? Parameter { get; init; }

    /// <summary>The table's name, if it is a table's scale.</summary>
    public string? Table { get; init; }

    /// <summary>In years, if it is a point of the curve.</summary>
    public double? Maturity { get; init; }

    /// <summary>For a point of the curve: the maturities between which it moves the discount factors.</summary>
    public (double From, double To) Reach { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>The change whose effect is shown: a percentage point for a rate, and else a hundredth of the value.</summary>
    public double Move => IsRate || Value == 0 ? 0.01 : Math.Abs(Value) / 100;

    /// <summary>For rows at both ends of a range: the job with the rows raised that can rise by an amount, or with the others lowered by it.</summary>
    public Func<double, bool, ValuationJob>? Parted { get; init; }

    /// <summary>Null if the job does not allow that value.</summary>
    public ValuationJob? TryShifted(double shift) => Attempt(() => Shifted(shift));

    /// <summary>Between these two every row differs by the shift.</summary>
    public (ValuationJob? Rising, ValuationJob? Falling) TryParted(double shift) =>
        (Attempt(() => Parted?.Invoke(shift, true)), Attempt(() => Parted?.Invoke(shift, false)));

    private static ValuationJob? Attempt(Func<ValuationJob?> move)
    {
        try
        {
            return move();
        }
        catch (InputException)
        {
            return null;
        }
    }
}
