using Cliquet.Language.Graph;

namespace Cliquet.Valuation.Surrender.Lattice;

/// <summary>One operation at one step of an unrolled contract: a number, a shock, or arithmetic on earlier terms.</summary>
internal sealed class Term(int order, Operation operation, int step, Term[] operands)
{
    /// <summary>Above that of each operand.</summary>
    public int Order { get; } = order;

    public Operation Operation { get; } = operation;

    /// <summary>The step at which it is computed. If a later one needs it, it is state.</summary>
    public int Step { get; } = step;

    public Term[] Operands { get; } = operands;

    public double Number { get; init; }

    /// <summary>The first series whose value it is. For a shock, that is the input.</summary>
    public Series? Series { get; set; }

    public bool IsNumber => Operation == Operation.Number;

    public bool IsShock => Operation == Operation.Read;

    public bool Is(double number) => IsNumber && Number == number;
}

/// <summary>What a step pays, what surrender would pay after that, and the price at the step before of 1 paid at this one.</summary>
internal sealed record StepAmounts(Term Payment, Term SurrenderValue, Term Discount);
