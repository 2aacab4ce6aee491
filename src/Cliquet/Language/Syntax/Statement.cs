namespace Cliquet.Language.Syntax;

/// <summary>One statement of a product file. The token is the name that it defines, or else its first word.</summary>
internal abstract record Statement(Token Token)
{
    public string? Comment { get; init; }

    /// <summary>Whether it starts with <c>fund</c>.</summary>
    public bool IsFund { get; init; }
}

internal sealed record TitleStatement(Token Token, string Title) : Statement(Token);

/// <summary><c>parameter name = default</c> or <c>parameter name solves left = right</c>, its range, and what to say if there is no solution.</summary>
internal sealed record ParameterStatement(Token Token, Expression Formula, bool IsSolved, ValueRange Range, Token? Advice) : Statement(Token);

/// <summary><c>table name</c>, with the rate to use if the job has no such table.</summary>
internal sealed record TableStatement(Token Token, double? Default) : Statement(Token);

internal sealed record IndexStatement(Token Token) : Statement(Token);

/// <summary><c>name = …</c>, or <c>result name = …</c> if it is reported.</summary>
internal sealed record ConstantStatement(Token Token, Expression Formula, bool IsResult) : Statement(Token);

/// <summary><c>name[0] = …</c> or <c>name[t] = …</c>.</summary>
internal sealed record SeriesStatement(Token Token, bool IsStart, Expression Formula) : Statement(Token);

/// <summary><c>result name</c>, which reports a parameter or constant.</summary>
internal sealed record ReportStatement(Token Token) : Statement(Token);

/// <summary><c>result name[t] = …</c>, over steps 1 to last unless it has a range.</summary>
internal sealed record ResultByStepStatement(Token Token, Expression Formula, StepRange? Range) : Statement(Token);

internal sealed record SurrenderStatement(Token Token, Expression Formula) : Statement(Token);

/// <summary><c>require condition "message"</c>.</summary>
internal sealed record RequireStatement(Token Token, Expression Condition, string? Message) : Statement(Token);
