namespace Cliquet.Language.Syntax;

/// <summary>Reads a formula by recursive descent, from the loosest binding to the tightest: or, and, not, comparison, sum, product, sign, power.</summary>
internal sealed class ExpressionParser(TokenReader reader)
{
    private int nesting;

    public Expression Formula() => Nested(Disjunction);

    public StepRange Range()
    {
        Token counter = reader.Expect(TokenKind.Name, "a name for the counter, as in `for t in 1..last`");
        reader.Expect("in");
        Expression from = Formula();
        reader.Expect("..", " between the first and the last step");
        return new StepRange(counter, from, Formula());
    }

    private Expression Nested(Func<Expression> part)
    {
        if (++nesting > LanguageLimits.Nesting)
        {
            throw new InputException($"a formula may be nested at most {LanguageLimits.Nesting} deep. Give a part of it a name.", reader.Current.Place);
        }

        Expression expression = part();
        nesting--;
        return expression;
    }

    private Expression Disjunction() => FromTheLeft(Conjunction, "or", "or");

    private Expression Conjunction() => FromTheLeft(Negation, "and", "and");

    private Expression Negation() => reader.Current.Is("not") ? new OperatorExpression(reader.Take(), Nested(Negation)) : Comparison();

    private Expression Comparison()
    {
        Expression left = Sum();
        if (!AtComparison())
        {
            return left;
        }

        var comparison = new OperatorExpression(reader.Take(), left, Sum());
        return AtComparison()
            ? throw new InputException("comparisons do not chain. Write `a < b and b < c`.", reader.Current.Place)
            : comparison;
    }

    private bool AtComparison() => reader.Current is { Kind: TokenKind.Sign, Text: "<" or "<=" or ">" or ">=" or "==" or "=" or "!=" or "<>" };

    private Expression Sum() => FromTheLeft(Product, "+", "-");

    private Expression Product() => FromTheLeft(Signed, "*", "/");

    private Expression FromTheLeft(Func<Expression> operand, string sign, string otherSign)
    {
        Expression left = operand();
        while (reader.Current.Is(sign) || reader.Current.Is(otherSign))
        {
            left = new OperatorExpression(reader.Take(), left, operand());
        }

        return left;
    }

    private Expression Signed()
    {
        if (reader.Current.Is("-") || reader.Current.Is("+"))
        {
            return new OperatorExpression(reader.Take(), Nested(Signed));
        }

        Expression left = Primary();
        return reader.Current.Is("^") ? new OperatorExpression(reader.Take(), left, Nested(Signed)) : left;
    }

    private Expression Primary()
    {
        if (reader.Current.Kind == TokenKind.Number)
        {
            return new NumberExpression(reader.Take());
        }

        if (reader.TakeIf("("))
        {
            Expression inner = Formula();
            reader.Expect(")");
            return inner;
        }

        if (reader.Current.Is("if"))
        {
            return Choice();
        }

        if (reader.Current.Kind != TokenKind.Name || Keywords.IsReserved(reader.Current.Text))
        {
            throw reader.Unexpected("a number, a name or `(`");
        }

        Token name = reader.Take();
        if (reader.TakeIf("["))
        {
            Expression step = Formula();
            reader.Expect("]");
            return new StepExpression(name, step);
        }

        return reader.TakeIf("(") ? Call(name) : new NameExpression(name);
    }

    private OperatorExpression Choice()
    {
        Token word = reader.Take();
        Expression condition = Formula();
        reader.Expect("then", ", as in `if a > b then a else b`");
        Expression chosen = Formula();
        reader.Expect("else", ", which every `if` needs");
        return new OperatorExpression(word, condition, chosen, Formula());
    }

    private CallExpression Call(Token name)
    {
        Expression[] arguments = reader.Current.Is(")") ? [] : Formulas();
        Expression? at = reader.TakeIf("at") ? Formula() : null;
        StepRange? range = at is null && reader.TakeIf("for") ? Range() : null;
        Expression[] given = name.Is("conditional_pv") && (at is not null || range is not null) && reader.TakeIf("given") ? Formulas() : [];
        reader.Expect(")", $" to close `{name.Text}(`");
        return new CallExpression(name, arguments, at, range, given);
    }

    private Expression[] Formulas()
    {
        List<Expression> formulas = [Formula()];
        while (reader.TakeIf(","))
        {
            formulas.Add(Formula());
        }

        return [.. formulas];
    }
}
