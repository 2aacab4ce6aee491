namespace Cliquet;

/// <summary>Checks for constructors. Each rejects NaN, and names the quantity as a job file does.</summary>
internal static class Guard
{
    public static double Between(double value, double lowest, double highest, string name) =>
        value >= lowest && value <= highest
            ? value
            : throw new InputException($"{name} must lie in {Wording.Number(lowest)}..{Wording.Number(highest)}, but is {Wording.Number(value)}.");

    /// <summary>A rate or volatility, where 3.5 for 3.5% is the usual slip.</summary>
    public static double Rate(double value, double lowest, double highest, string name)
    {
        if (value >= lowest && value <= highest)
        {
            return value;
        }

        string hint = value / 100 >= lowest && value / 100 <= highest ? $" Did you mean {Wording.Number(value)}%?" : "";
        throw new InputException($"{name} must lie in {Wording.Percent(lowest)}..{Wording.Percent(highest)}, but is {Wording.Number(value)}.{hint}");
    }
}
