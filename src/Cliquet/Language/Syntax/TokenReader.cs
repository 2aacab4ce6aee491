namespace Cliquet.Language.Syntax;

/// <summary>A position in one statement, and the messages for finding the wrong thing there.</summary>
internal sealed class TokenReader(List<Token> tokens)
{
    private int position;

    public Token Current => Peek(0);

    public Token Peek(int ahead) => tokens[Math.Clamp(position + ahead, 0, tokens.Count - 1)];

    public Token Take()
    {
        Token token = Current;
        position++;
        return token;
    }

    public bool TakeIf(string text)
    {
        bool found = Current.Is(text);
        position += found ? 1 : 0;
        return found;
    }

    public Token Expect(string text, string purpose = "") => Current.Is(text) ? Take() : throw Unexpected($"`{text}`{purpose}");

    public Token Expect(TokenKind kind, string described) => Current.Kind == kind ? Take() : throw Unexpected(described);

    public InputException Unexpected(string expected)
    {
        string hint = Current switch
        {
            { ContinuesStatement: true } => " An indented line continues the line above; a new statement starts at the margin.",
            _ when Current.Is(",") && Peek(-1).Kind == TokenKind.Number && Peek(1).Kind == TokenKind.Number =>
                " Numbers have a decimal point and no thousands separator, as in 10000.5.",
            { Kind: TokenKind.Name } when Peek(-1).Kind == TokenKind.Number && !Keywords.IsReserved(Current.Text) => " A product is written with `*`.",
            _ => "",
        };
        return new InputException($"expected {expected}, but found {Current.Described}.{hint}", Current.Place);
    }
}
