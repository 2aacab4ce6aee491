namespace Cliquet.Language.Graph;

/// <summary>What can be told about a step without knowing the parameters.</summary>
internal static class StepAnalysis
{
    /// <summary>The whole number k if the step is <paramref name="origin"/> + k. Without an origin, the step as a plain number.</summary>
    public static int? OffsetFrom(Node step, Symbol? origin) => step.Operation switch
    {
        _ when step.Is(origin) => 0,
        Operation.Number when origin is null && step.Number == Math.Floor(step.Number) && Math.Abs(step.Number) < 1e6 => (int)step.Number,
        Operation.Negate when origin is null => -OffsetFrom(step[0], null),
        Operation.Add when step[0].IsNumber => OffsetFrom(step[1], origin) + OffsetFrom(step[0], null),
        Operation.Add => OffsetFrom(step[0], origin) + OffsetFrom(step[1], null),
        Operation.Subtract => OffsetFrom(step[0], origin) - OffsetFrom(step[1], null),
        _ => null,
    };

    /// <summary>How many steps a read in a rule looks back, if that is a fixed number.</summary>
    public static int? Lag(Node read) => -OffsetFrom(read[0], Counter.Step);

    /// <summary>
    /// The reads of series in a rule that may fall on the current step, each with how likely that is. The reads
    /// inside a conditional value belong to later steps and are left out.
    /// </summary>
    public static List<CurrentRead> ReadsOfCurrentStep(Series reader)
    {
        List<CurrentRead> reads = [];
        List<Node> parts = reader.Rule!.Parts(part => part.Operation != Operation.ConditionalValue);
        Dictionary<Symbol, Node> ends = [];
        foreach (Node loop in parts.Where(part => part.Operation.HasCounter()))
        {
            ends[loop.Counter] = loop[1];
        }

        foreach (Node read in parts.Where(part => part.Operation == Operation.Read))
        {
            if (read.Series.IsBackward == reader.IsBackward && (read.Series.IsRelay ? 0 : FurthestAhead(read[0], ends)) is >= 0 and double furthest)
            {
                reads.Add(new CurrentRead(reader, read, Lag(read) == 0 ? Likelihood.Sure : furthest == 0 ? Likelihood.Likely : Likelihood.Unknown));
            }
        }

        return reads;
    }

    // An upper bound on step − t, given that t ≥ 1.
    private static double FurthestAhead(Node step, Dictionary<Symbol, Node> ends) => step.Operation switch
    {
        Operation.Number => step.Number - 1,
        Operation.Counter when step.Is(Counter.Step) => 0,
        Operation.Counter when ends.TryGetValue(step.Counter, out Node? end) => FurthestAhead(end, ends),
        Operation.Add when step[1].IsNumber => FurthestAhead(step[0], ends) + step[1].Number,
        Operation.Subtract when step[1].IsNumber => FurthestAhead(step[0], ends) - step[1].Number,
        Operation.Min => Math.Min(FurthestAhead(step[0], ends), FurthestAhead(step[1], ends)),
        Operation.Max => Math.Max(FurthestAhead(step[0], ends), FurthestAhead(step[1], ends)),

        // floor(x / n) * n, the last anniversary, is at most x.
        Operation.Multiply when step[0] is { Operation: Operation.Floor, Operands: [{ Operation: Operation.Divide } ratio] } && IsSame(ratio[1], step[1]) =>
            FurthestAhead(ratio[0], ends),
        _ => double.PositiveInfinity,
    };

    private static bool IsSame(Node a, Node b) => a.IsNumber ? b.Is(a.Number) : a.Is(b.Subject) && a.Operation == b.Operation;
}

internal enum Likelihood
{
    Sure,

    /// <summary>The step goes up to t, as in a sum.</summary>
    Likely,
    Unknown,
}

internal sealed record CurrentRead(Series Reader, Node Read, Likelihood Likelihood);
