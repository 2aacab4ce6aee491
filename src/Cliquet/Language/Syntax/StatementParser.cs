namespace Cliquet.Language.Syntax;

/// <summary>Reads one statement. Its first word is a keyword only if no `=` or `[` follows, so products may use any of them as a name.</summary>
internal sealed class StatementParser
{
    private static readonly string[] Openings = ["title", "parameter", "table", "index", "result", "surrender", "require", "fund"];

    private readonly TokenReader reader;
    private readonly ExpressionParser formulas;

    private StatementParser(List<Token> tokens)
    {
        reader = new TokenReader(tokens);
        formulas = new ExpressionParser(reader);
    }

    public static Statement Parse(SourceStatement source)
    {
        var parser = new StatementParser(source.Tokens);
        Statement statement = parser.Statement();
        parser.reader.Expect(TokenKind.End, "an operator or the end of the line");
        return statement with { Comment = source.Comment };
    }

    private Statement Statement()
    {
        if (reader.Current.Kind != TokenKind.Name || Keywords.IsReserved(reader.Current.Text))
        {
            throw new InputException(
                $"a statement cannot start with {reader.Current.Described}. Indent the line if it continues the formula above.", reader.Current.Place);
        }

        if (reader.Peek(1).Is("=") || reader.Peek(1).Is("["))
        {
            return Definition();
        }

        Token word = reader.Take();
        return word.Text switch
        {
            "title" => new TitleStatement(word, reader.Expect(TokenKind.Text, "the title in double quotation marks").Text),
            "parameter" => Parameter(),
            "table" => new TableStatement(NewName(), reader.TakeIf("=") ? SignedNumber().Number : null),
            "index" => new IndexStatement(NewName()),
            "result" => Result(),
            "surrender" => Surrender(word),
            "fund" when reader.Current.Kind == TokenKind.Name =>
                (reader.Peek(1).Kind == TokenKind.Name && reader.TakeIf("result") ? Result() : Definition()) with { IsFund = true },
            "require" => new RequireStatement(word, formulas.Formula(), reader.Current.Kind == TokenKind.Text ? reader.Take().Text : null),
            _ when word.Text != "fund" && Wording.DidYouMean(word.Text, Openings) is { Length: > 0 } suggestion =>
                throw new InputException($"a statement cannot start with {word.Described}.{suggestion}", word.Place),
            _ => throw reader.Unexpected($"`=`, `[0] =` or `[t] =` after {word.Described}"),
        };
    }

    private Statement Definition()
    {
        Token name = NewName();
        if (!reader.TakeIf("["))
        {
            return new ConstantStatement(name, Defining(), IsResult: false);
        }

        bool isStart = reader.Current is { Kind: TokenKind.Number, Number: 0 };
        if (!(isStart || reader.Current.Is(Keywords.Step)) || !reader.Peek(1).Is("]"))
        {
            throw new InputException(
                $"a series is defined by `{name.Text}[0]` and `{name.Text}[t]` only. For one step, write `{name.Text}[t] = if t == 1 then … else …`.",
                reader.Current.Place);
        }

        reader.Take();
        reader.Take();
        return new SeriesStatement(name, isStart, Defining());
    }

    private Statement Result()
    {
        Token name = NewName();
        if (reader.Current.Kind == TokenKind.End)
        {
            return new ReportStatement(name);
        }

        if (!reader.TakeIf("["))
        {
            Expression formula = Defining();
            return formula is NameExpression same && same.Token.Text == name.Text
                ? new ReportStatement(name)
                : new ConstantStatement(name, formula, IsResult: true);
        }

        reader.Expect(Keywords.Step);
        reader.Expect("]");
        return new ResultByStepStatement(name, Defining(), reader.TakeIf("for") ? formulas.Range() : null);
    }

    private SurrenderStatement Surrender(Token word)
    {
        reader.Expect("for", ", as in `surrender for account[t]`");
        return new SurrenderStatement(word, formulas.Formula());
    }

    private ParameterStatement Parameter()
    {
        Token name = NewName();
        bool solved = reader.TakeIf("solves");
        Expression formula = solved ? formulas.Formula() : Defining();
        if (solved && formula is not OperatorExpression { Token.Text: "=" or "==" })
        {
            throw new InputException("`solves` needs an equation, as in `solves value = premium in 0..1`.", formula.Token.Place);
        }

        Place rangePlace = reader.Current.Place;
        ValueRange range = Range();
        if (solved && (range.IsWhole || !double.IsFinite(range.Highest - range.Lowest)))
        {
            throw new InputException("a solved parameter needs a range to search, as in `in 0..1`.", rangePlace);
        }

        Token? advice = solved && reader.TakeIf("else") ? reader.Expect(TokenKind.Text, "advice in double quotation marks") : null;
        return range.Lowest < range.Highest || range.Contains(range.Lowest)
            ? new ParameterStatement(name, formula, solved, range, advice)
            : throw new InputException($"no number is {range.Text}.", rangePlace);
    }

    private ValueRange Range()
    {
        var range = new ValueRange();
        if (reader.TakeIf("in"))
        {
            Token lowest = SignedNumber();
            reader.Expect("..", " between the lowest and the highest value");
            Token highest = SignedNumber();
            range = range with { Lowest = lowest.Number, Highest = highest.Number, Text = $"in {lowest.Text}..{highest.Text}" };
        }
        else
        {
            if (reader.TakeIf("above"))
            {
                Token lowest = SignedNumber();
                range = range with { Lowest = lowest.Number, IsOpen = true, Text = $"above {lowest.Text}" };
            }

            if (reader.TakeIf("below"))
            {
                Token highest = SignedNumber();
                range = range with { Highest = highest.Number, IsOpen = true, Text = $"{range.Text} below {highest.Text}".Trim() };
            }
        }

        return reader.TakeIf("whole") ? range with { IsWhole = true, Text = $"{range.Text} whole".Trim() } : range;
    }

    private Token SignedNumber()
    {
        bool negative = !reader.TakeIf("+") && reader.TakeIf("-");
        Token number = reader.Expect(TokenKind.Number, "a number");
        return negative ? number with { Number = -number.Number, Text = "-" + number.Text } : number;
    }

    private Expression Defining()
    {
        reader.Expect("=");
        return formulas.Formula();
    }

    private Token NewName()
    {
        Token name = reader.Expect(TokenKind.Name, "a name");
        return Keywords.IsReserved(name.Text) || name.Text is Keywords.Step or Keywords.LastStep
            ? throw new InputException($"{name.Described} is a word of the language. Choose another name.", name.Place)
            : name;
    }
}
