namespace Cliquet.Markets.Dynamics;

/// <summary>A change to the market that leaves step 0 as it was.</summary>
internal sealed record MarketVariation
{
    public static MarketVariation None { get; } = new();

    /// <summary>The relative jump of the equity index just after step 0.</summary>
    public double EquityJump { get; init; }

    /// <summary>The jump of the short rate just after step 0. Without a rate model it shifts all later forward rates.</summary>
    public double RateJump { get; init; }

    /// <summary>The same curve and no volatility: the certainty-equivalent scenario.</summary>
    public bool IsCertain { get; init; }

    /// <summary>Whether certain indices still count as differing by path. Many policies then run in the kernel and not in the interpreter.</summary>
    public bool IsCompiled { get; init; }
}
