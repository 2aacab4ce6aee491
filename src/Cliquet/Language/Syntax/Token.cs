namespace Cliquet.Language.Syntax;

internal enum TokenKind
{
    Name,
    Number,
    Text,
    Sign,
    End,
}

/// <summary>A word, number, quoted text or sign of a product file.</summary>
internal sealed record Token(TokenKind Kind, string Text, Place Place)
{
    public double Number { get; init; }

    /// <summary>Whether it is the first on an indented line, which a reader may have meant as a new statement.</summary>
    public bool ContinuesStatement { get; init; }

    public bool Is(string text) => Kind is TokenKind.Name or TokenKind.Sign && Text == text;

    public string Described => Kind == TokenKind.End ? "the end of the line" : Wording.Quote(Text);
}

/// <summary>A line with the indented lines under it.</summary>
internal sealed class SourceStatement
{
    public List<Token> Tokens { get; } = [];

    /// <summary>The comments at the ends of its lines.</summary>
    public string? Comment { get; set; }
}
