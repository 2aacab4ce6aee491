namespace Cliquet.Language.Graph;

/// <summary>What a <see cref="Node"/> computes. Operands are listed where the name does not tell.</summary>
internal enum Operation
{
    Number,
    Constant,
    Counter,

    /// <summary>A series at (step).</summary>
    Read,

    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Abs,
    Exp,
    Log,
    Sqrt,
    Floor,
    NormalCdf,

    // A comparison is 1 or 0, and NaN if either side is.
    Less,
    LessOrEqual,
    Equal,
    NotEqual,

    /// <summary>(condition, then, else). Any condition but zero holds.</summary>
    If,

    // Over a counter: (from, to, term).
    Sum,
    Product,
    Largest,
    Smallest,

    /// <summary>Compiled code of up to four arguments that are the same on every path: a curve, a table, a model's coefficient.</summary>
    Function,

    Mean,
    StandardDeviation,

    /// <summary>(x, probability).</summary>
    Quantile,

    /// <summary>(amount, step): the sum over the policies in force. Once lowered it is (amount), and the whole rule of a series.</summary>
    Total,

    /// <summary>
    /// (adjoint, scale, counters): adds the adjoint times the scale times the gradient of a formula to the derivatives by the inputs.
    /// Its value is 0. It must stand in a graph once only.
    /// </summary>
    Credit,

    /// <summary>(first, second): the second, once the first has been computed.</summary>
    Then,

    // The rest are what a product asks of its job. They are rewritten into the above before anything is computed.

    /// <summary>A market index at (step).</summary>
    Index,

    /// <summary>(step).</summary>
    Discount,

    /// <summary>(step, years).</summary>
    ZeroPrice,

    /// <summary>(step, years).</summary>
    ParRate,

    /// <summary>(step, years, strike).</summary>
    Swaption,

    /// <summary>(age) or (entry age, policy year).</summary>
    TableRate,

    /// <summary>Over a counter: (from, to, amount).</summary>
    PresentValue,

    /// <summary>Over a counter: (from, to, amount, then any states to regress on), valued at the step of the series that asks.</summary>
    ConditionalValue,

    /// <summary>(formula), with its statistics taken under the real-world measure.</summary>
    RealWorld,

    /// <summary>(under the pricing measure, in the real world).</summary>
    ByMeasure,

    /// <summary>Stands for something that the job lacks. It is an error only if a result needs it.</summary>
    Missing,
}

internal static class Operations
{
    public static bool IsComparison(this Operation operation) => operation is >= Operation.Less and <= Operation.NotEqual;

    /// <summary>Whether the operands are (from, to, term), with the node's subject counting through them.</summary>
    public static bool HasCounter(this Operation operation) =>
        operation is (>= Operation.Sum and <= Operation.Smallest) or Operation.PresentValue or Operation.ConditionalValue;

    public static bool IsStatistic(this Operation operation) =>
        operation is Operation.Mean or Operation.StandardDeviation or Operation.Quantile or Operation.PresentValue or Operation.Swaption;

    /// <summary>Whether the first operand is a step of the grid.</summary>
    public static bool ReadsStep(this Operation operation) =>
        operation is Operation.Read or Operation.Index or Operation.Discount or Operation.ZeroPrice or Operation.ParRate;
}
