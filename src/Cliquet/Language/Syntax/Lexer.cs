using System.Globalization;

namespace Cliquet.Language.Syntax;

/// <summary>Splits a product file into statements and those into tokens.</summary>
internal sealed class Lexer
{
    private const string OpeningQuotes = "\"“„";
    private const string ClosingQuotes = "\"”“";
    private static readonly string[] Signs = ["..", "<=", ">=", "==", "!=", "<>", "+", "-", "*", "/", "^", "(", ")", "[", "]", ",", "<", ">", "="];

    private readonly string file;
    private readonly List<string> openingComment = [];
    private string line = "";
    private int lineNumber;
    private int position;
    private int statementIndent;
    private bool openingCommentEnded;

    public Lexer(string text, string file)
    {
        this.file = file;
        if (text.Length > LanguageLimits.Characters)
        {
            throw new InputException($"a product file may have at most {Wording.Count(LanguageLimits.Characters)} characters.", new Place(file));
        }

        foreach (string next in text.TrimStart('\uFEFF').ReplaceLineEndings("\n").Split('\n'))
        {
            (line, position) = (next, 0);
            lineNumber++;
            ReadLine();
        }
    }

    public List<SourceStatement> Statements { get; } = [];

    /// <summary>The first paragraph of comment, if nothing but the title comes before it.</summary>
    public string? OpeningComment => openingComment.Count == 0 ? null : string.Join(' ', openingComment);

    private char Current => Peek(0);

    private char Peek(int ahead) => position + ahead < line.Length ? line[position + ahead] : '\n';

    private void ReadLine()
    {
        SkipSpaces();
        if (Current is '\n' or '#')
        {
            NoteOpeningComment(Current == '#' ? line[(position + 1)..].Trim() : "");
            return;
        }

        bool continues = Statements.Count > 0 && (position > statementIndent || Current is ')' or ']');
        if (continues)
        {
            Statements[^1].Tokens.RemoveAt(Statements[^1].Tokens.Count - 1);
        }
        else
        {
            StartStatement();
        }

        SourceStatement statement = Statements[^1];
        statement.Tokens.Add(ReadToken() with { ContinuesStatement = continues });
        int end = position;
        for (SkipSpaces(); Current is not ('\n' or '#'); SkipSpaces())
        {
            statement.Tokens.Add(ReadToken());
            end = position;
        }

        statement.Tokens.Add(new Token(TokenKind.End, "", PlaceOf(end, 1)));
        if (Current == '#' && line[(position + 1)..].Trim() is { Length: > 0 } comment)
        {
            statement.Comment = statement.Comment is null ? comment : $"{statement.Comment} {comment}";
        }

        openingCommentEnded |= !statement.Tokens[0].Is("title") || openingComment.Count > 0;
    }

    private void StartStatement()
    {
        if (Statements.Count == LanguageLimits.Statements)
        {
            throw new InputException($"a product may have at most {Wording.Count(LanguageLimits.Statements)} statements.", PlaceOf(position, 1));
        }

        Statements.Add(new SourceStatement());
        statementIndent = position;
    }

    private void NoteOpeningComment(string text)
    {
        openingCommentEnded |= text.Length == 0 && openingComment.Count > 0;
        if (!openingCommentEnded && text.Length > 0)
        {
            openingComment.Add(text);
        }
    }

    private void SkipSpaces() => SkipWhile(c => c != '\n' && (char.IsWhiteSpace(c) || c == '\u200B'));

    private void SkipWhile(Func<char, bool> belongs)
    {
        while (belongs(Current))
        {
            position++;
        }
    }

    private Token ReadToken()
    {
        int start = position;
        if (char.IsLetter(Current) || Current == '_')
        {
            SkipWhile(c => char.IsLetterOrDigit(c) || c == '_' || char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark);
            return Finish(TokenKind.Name, line[start..position], start);
        }

        if (char.IsAsciiDigit(Current) || (Current == '.' && char.IsAsciiDigit(Peek(1))))
        {
            return ReadNumber();
        }

        if (OpeningQuotes.Contains(Current))
        {
            int close = line.IndexOfAny(Current == '"' ? ['"'] : ClosingQuotes.ToCharArray(), start + 1);
            position = close >= 0 ? close + 1 : throw new InputException("this text has no closing quotation mark.", PlaceOf(start, line.Length - start));
            return Finish(TokenKind.Text, line[(start + 1)..close], start);
        }

        return ReadSign();
    }

    private Token ReadSign()
    {
        int start = position;
        if (Current == '*' && Peek(1) == '*')
        {
            throw new InputException("a power is written with `^`.", PlaceOf(start, 2));
        }

        foreach (string sign in Signs)
        {
            if (line.AsSpan(start).StartsWith(sign))
            {
                position += sign.Length;
                return Finish(TokenKind.Sign, sign, start);
            }
        }

        // Signs as they arrive from a paper or a word processor.
        string? typeset = Current switch { '−' or '–' => "-", '×' or '·' => "*", '≤' => "<=", '≥' => ">=", '≠' => "!=", _ => null };
        string hint = Current switch
        {
            '%' => " A percent sign follows a number, as in 3.5%.",
            ';' => " Each statement has its own line, and a comma separates a function's arguments.",
            '&' or '|' or '!' => " Conditions are joined with `and`, `or` and `not`.",
            '\'' => " Text stands in double quotation marks.",
            _ => "",
        };
        string found = char.IsControl(Current) || char.IsSurrogate(Current) ? $"the character U+{(int)Current:X4}" : Wording.Quote(Current.ToString());
        position++;
        return Finish(TokenKind.Sign, typeset ?? throw new InputException($"{found} has no meaning in a product file.{hint}", PlaceOf(start, 1)), start);
    }

    private Token ReadNumber()
    {
        int start = position;
        SkipWhile(char.IsAsciiDigit);
        if (Current == '.' && Peek(1) != '.')
        {
            position++;
            SkipWhile(char.IsAsciiDigit);
        }

        string digits = line[start..position];
        long exponent = 0;
        if (Current is 'e' or 'E' && (char.IsAsciiDigit(Peek(1)) || (Peek(1) is '+' or '-' && char.IsAsciiDigit(Peek(2)))))
        {
            int from = position + 1;
            position += 2;
            SkipWhile(char.IsAsciiDigit);
            exponent = (long)Math.Clamp(double.Parse(line.AsSpan(from, position - from), CultureInfo.InvariantCulture), -1e9, 1e9);
        }

        int end = position;
        SkipSpaces();
        bool percent = Current == '%';
        position = percent ? position + 1 : end;

        // Moving the decimal point, where dividing by 100 would round twice, makes 3.5% the same number as 0.035.
        double value = double.Parse(string.Create(CultureInfo.InvariantCulture, $"{digits}e{exponent - (percent ? 2 : 0)}"), CultureInfo.InvariantCulture);
        Token token = Finish(TokenKind.Number, line[start..position], start) with { Number = value };
        return double.IsFinite(value) ? token : throw new InputException($"{token.Described} is too large a number.", token.Place);
    }

    private Token Finish(TokenKind kind, string text, int start) => new(kind, text, PlaceOf(start, position - start));

    private Place PlaceOf(int start, int length) => Place.InText(file, lineNumber, start + 1, line, length);
}
