namespace Cliquet.Language.Syntax;

/// <summary>A formula as written, before its names are looked up. The token is the one that a message points at.</summary>
internal abstract record Expression(Token Token)
{
    // Each argument of a call counts as a level, since min(a, b, c) is min(min(a, b), c).
    protected static int Above(Token token, int levels, params ReadOnlySpan<Expression?> parts)
    {
        int depth = 0;
        foreach (Expression? part in parts)
        {
            depth = Math.Max(depth, part?.Depth ?? 0);
        }

        return depth + levels <= LanguageLimits.FormulaDepth
            ? depth + levels
            : throw new InputException(
                $"a formula may be at most {LanguageLimits.FormulaDepth} operations deep. Give a part of it a name, or use `sum`.", token.Place);
    }

    public int Depth { get; protected init; } = 1;
}

internal sealed record NumberExpression(Token Token) : Expression(Token);

internal sealed record NameExpression(Token Token) : Expression(Token);

/// <summary><c>name[step]</c>.</summary>
internal sealed record StepExpression : Expression
{
    public StepExpression(Token name, Expression step)
        : base(name) => (Step, Depth) = (step, Above(name, 1, step));

    public Expression Step { get; }
}

/// <summary>A sign or word with its one to three operands: <c>-x</c>, <c>a + b</c>, <c>if c then a else b</c>.</summary>
internal sealed record OperatorExpression : Expression
{
    public OperatorExpression(Token sign, params Expression[] operands)
        : base(sign) => (Operands, Depth) = (operands, Above(sign, 1, operands));

    public IReadOnlyList<Expression> Operands { get; }
}

/// <summary><c>name(a, b)</c>, <c>name(x at step)</c> or <c>name(x for i in a..b)</c>.</summary>
internal sealed record CallExpression : Expression
{
    public CallExpression(Token name, Expression[] arguments, Expression? at, StepRange? range, Expression[] given)
        : base(name) => (Arguments, At, Range, Given, Depth) =
            (arguments, at, range, given, Above(name, arguments.Length, [.. arguments, at, range?.From, range?.To, .. given]));

    /// <summary>What a conditional value is regressed on, if the product says.</summary>
    public IReadOnlyList<Expression> Given { get; }

    public IReadOnlyList<Expression> Arguments { get; }

    public Expression? At { get; }

    public StepRange? Range { get; }
}

/// <summary><c>for counter in from..to</c>.</summary>
internal sealed record StepRange(Token Counter, Expression From, Expression To);
