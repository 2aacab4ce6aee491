namespace Cliquet.Language.Graph;

/// <summary>
/// Something with a name that nodes refer to. Formulas are filled in after construction, as series refer to one another, and never
/// change again.
/// </summary>
internal class Symbol(string name, Place? place = null)
{
    private static int count;

    public string Name { get; } = name;

    /// <summary>A number of its own, which is looked up several times faster than the object. It differs from run to run, so never sort by it.</summary>
    public int Id { get; } = Interlocked.Increment(ref count);

    /// <summary>Where the product defines it; null for what the engine adds.</summary>
    public Place? Place { get; } = place;

    public string? Description { get; init; }

    /// <summary>Whether it belongs to the fund that all policies share, and not to each of them.</summary>
    public bool IsFund { get; init; }

    public override string ToString() => Name;
}

/// <summary>When a constant's value is known.</summary>
internal enum Timing
{
    /// <summary>Before the first step.</summary>
    AtStart,

    /// <summary>At the end of a path: it reads later steps.</summary>
    AtEnd,

    /// <summary>After all paths: it needs a statistic.</summary>
    AfterSimulation,
}

/// <summary>A single number: a parameter, a derived constant, the start of a series or a result.</summary>
internal sealed class Constant(string name, Place? place = null) : Symbol(name, place)
{
    public const int NoParameter = -1;

    /// <summary>Its formula. A parameter's is the default, and NaN if it is solved.</summary>
    public Node Definition { get; set; } = double.NaN;

    /// <summary>Its position among the product's parameters.</summary>
    public int Parameter { get; init; } = NoParameter;

    public Timing Timing { get; set; }
}

/// <summary>A number at each step.</summary>
internal sealed class Series(string name, Place? place = null) : Symbol(name, place)
{
    /// <summary>Step 0, which is the same on every path.</summary>
    public Constant? Start { get; set; }

    /// <summary>Steps 1 to last, in terms of <see cref="Counter.Step"/>.</summary>
    public Node? Rule { get; set; }

    /// <summary>Set in place of a rule if the paths supply the values: random numbers, or a column of imported scenarios.</summary>
    public PathInput? Input { get; init; }

    /// <summary>The series g if this one's rule is previous value × g, so that a ratio of neighbours needs no division.</summary>
    public Series? Growth { get; set; }

    /// <summary>
    /// Whether it is computed after all other series and from the last step to the first, as an adjoint is. Its own steps still
    /// count up from 1; it reads the other series at <see cref="Counter.Mirror"/>.
    /// </summary>
    public bool IsBackward { get; init; }

    /// <summary>Whether it is a backward series that is written and read at <see cref="Counter.Mirror"/>, where a fund and its policies agree.</summary>
    public bool IsRelay { get; init; }

    /// <summary>Whether it is a sum over policies, which no single policy can compute.</summary>
    public bool IsTotal => Rule?.Operation == Operation.Total;

    public bool HasLaterSteps => Rule is not null || Input is not null;

    public Node this[Node step] => new(Operation.Read, this, null, step);

    public Node Now => this[Node.Step];

    public Node Before => this[Node.Step - 1];

    /// <summary>A series that the engine adds. Its rule may refer to the series itself.</summary>
    public static Series Define(string name, Node? start, Func<Series, Node> rule, Place? place = null)
    {
        var series = new Series(name, place) { Start = start is null ? null : new Constant(name + "[0]", place) { Definition = start } };
        series.Rule = rule(series);
        return series;
    }
}

/// <summary>Names what the paths supply to a series.</summary>
internal abstract record PathInput;

/// <summary>The step t of a rule, or the counter of a sum.</summary>
internal sealed class Counter(string name) : Symbol(name)
{
    public static Counter Step { get; } = new("t");

    /// <summary>last + 1 − t: the step of the contract that a backward series is at.</summary>
    public static Counter Mirror { get; } = new("mirror");
}

/// <summary>The code behind <see cref="Operation.Function"/>. It refuses an argument with an <see cref="InputException"/> that has no place.</summary>
internal sealed class Function(string name, Func<ReadOnlySpan<double>, double> evaluate) : Symbol(name)
{
    public Func<ReadOnlySpan<double>, double> Evaluate { get; } = evaluate;

    /// <summary>Whether it reads today's curve, which it then does at its argument alone.</summary>
    public bool ReadsCurve { get; init; }

    public Node this[params Node[] arguments] => new(Operation.Function, this, null, arguments);
}
