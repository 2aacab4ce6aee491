namespace Cliquet.Analysis;

internal enum ScenarioCheckKind
{
    /// <summary>The mean discounted value at one date over the price today, which is 1 in a sound set.</summary>
    Martingale,

    /// <summary>An index's mean return a year above the short rate, over all steps, which is 0 in a sound set.</summary>
    Drift,

    /// <summary>The volatility that the set's price of an option at the money implies: lognormal for an index, normal for a zero rate.</summary>
    Volatility,

    /// <summary>The correlation of two variables' steps.</summary>
    Correlation,
}

/// <summary>One statistic of a scenario set.</summary>
/// <param name="Kind">What is measured.</param>
/// <param name="Subject">Of what, such as <c>discount</c>, <c>equity</c> or <c>bond_10</c>.</param>
/// <param name="Years">The date, or the horizon of a statistic over all steps.</param>
/// <param name="Estimate">What the set gives.</param>
/// <param name="StandardError">Its sampling error.</param>
/// <param name="Margin">Half the width of the band around the estimate in which the expected value must lie.</param>
/// <param name="Expected">Null where nothing says what to expect.</param>
internal sealed record ScenarioCheck(
    ScenarioCheckKind Kind, string Subject, double Years, double Estimate, double StandardError, double Margin, double? Expected)
{
    public bool Failed => Expected is { } expected && !(Math.Abs(Estimate - expected) <= Margin);
}

/// <summary>The tests of a scenario set.</summary>
/// <param name="Checks">By kind, subject and date.</param>
/// <param name="Notes">What could not be tested, and why.</param>
internal sealed record ScenarioVerdict(IReadOnlyList<ScenarioCheck> Checks, IReadOnlyList<string> Notes)
{
    public bool Passed => !Checks.Any(check => check.Failed);
}
