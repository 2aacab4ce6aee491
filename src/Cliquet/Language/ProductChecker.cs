using Cliquet.Language.Graph;
using Cliquet.Language.Syntax;

namespace Cliquet.Language;

/// <summary>Reads a product file into its graph. Names are declared first and formulas bound afterwards, so lines may stand in any order.</summary>
internal sealed class ProductChecker
{
    private readonly Names names = new();
    private readonly List<Parameter> parameters = [];
    private readonly List<Constant> constants = [];
    private readonly List<Result> results = [];
    private readonly List<Requirement> requirements = [];
    private readonly Dictionary<string, Token> definedOnce = [];
    private readonly Grid grid;
    private readonly FormulaBinder binder;
    private string? title;
    private Series? surrenderValue;

    private ProductChecker(List<Statement> statements, Place file)
    {
        int parameterCount = 0;
        foreach (Statement statement in statements)
        {
            Declare(statement, ref parameterCount);
        }

        Constant term = names.Constants.GetValueOrDefault(Grid.TermName)
            ?? throw new InputException($"the product has no `{Grid.TermName}`. Add its length in years, as in `parameter term = 10`.", file);
        names.Constants.TryAdd(Grid.StepsPerYearName, new Constant(Grid.StepsPerYearName) { Definition = 1 });
        grid = Grid.Of(term, names.Constants[Grid.StepsPerYearName]);
        binder = new FormulaBinder(names, grid);
        statements.ForEach(Define);

        // A solved parameter is always reported.
        results.InsertRange(0, [.. parameters
            .Where(parameter => parameter.Equation is not null && !results.Exists(result => result.Name == parameter.Name))
            .Select(parameter => new Result(parameter.Name, parameter.Description, parameter.Constant.Place, Node.Of(parameter.Constant)))]);
    }

    public static ProductGraph Read(string text, string file)
    {
        var lexer = new Lexer(text, file);
        var checker = new ProductChecker(lexer.Statements.ConvertAll(StatementParser.Parse), new Place(file));
        var graph = new ProductGraph
        {
            Title = checker.title,
            Description = lexer.OpeningComment,
            Parameters = [.. checker.parameters],
            Constants = [.. checker.constants],
            Series = [.. checker.names.Series.Values],
            Tables = [.. checker.names.Tables.Values],
            Indices = [.. checker.names.Indices.Values.Where(index => index.Name != Names.Equity)],
            Results = [.. checker.results],
            Requirements = [.. checker.requirements],
            SurrenderValue = checker.surrenderValue,
            Grid = checker.grid,
        };
        if (graph.Results.IsEmpty)
        {
            throw new InputException("the product has no result. Add one, as in `result value = pv(account[last] at last)`.", new Place(file));
        }

        if (graph.SurrenderValue is not null && graph.Value is null)
        {
            throw new InputException(
                $"`surrender for` swaps the rest of the result `{ProductGraph.ValueName}`, but there is none.", graph.SurrenderValue.Place);
        }

        TimingChecker.Check(graph);
        return graph;
    }

    private void Declare(Statement statement, ref int parameterCount)
    {
        Token name = statement.Token;
        switch (statement)
        {
            case ParameterStatement:
                names.Declare(name);
                names.AddConstant(statement, parameterCount++);
                break;
            case ConstantStatement { IsResult: true }:
                names.DeclareResult(name);
                names.AddConstant(statement);
                break;
            case ConstantStatement:
                names.Declare(name);
                constants.Add(names.AddConstant(statement));
                break;
            case TableStatement table:
                names.Declare(name);
                names.Tables[name.Text] = new Table(name.Text, name.Place, table.Default) { Description = statement.Comment };
                break;
            case IndexStatement:
                DeclareStepped(name);
                names.Indices[name.Text] = new Symbol(name.Text, name.Place) { Description = statement.Comment };
                break;
            case SeriesStatement series:
                DeclareSeries(series);
                break;
            case ReportStatement or ResultByStepStatement:
                names.DeclareResult(name);
                break;
            case TitleStatement or SurrenderStatement:
                Once(name.Text, name);
                break;
        }
    }

    private void DeclareSeries(SeriesStatement statement)
    {
        Token name = statement.Token;
        Once(name.Text + (statement.IsStart ? "[0]" : "[t]"), name);
        if (!names.Series.TryGetValue(name.Text, out Series? series))
        {
            DeclareStepped(name);
        }

        if (series is not null && series.IsFund != statement.IsFund)
        {
            throw new InputException($"both lines of {name.Described} must start with `fund`, or neither.", name.Place);
        }

        // Messages and reports speak of the rule, wherever the start stands.
        if (series is null || !statement.IsStart)
        {
            series = new Series(name.Text, name.Place)
            {
                Description = statement.Comment ?? series?.Description,
                IsFund = statement.IsFund,
                Start = series?.Start,
            };
            names.Series[name.Text] = series;
        }

        if (statement.IsStart)
        {
            series.Start = new Constant(name.Text + "[0]", name.Place) { IsFund = statement.IsFund };
        }
    }

    private void DeclareStepped(Token name)
    {
        if (name.Text is Names.Equity or Names.Discount)
        {
            throw new InputException($"`{name.Text}[t]` comes from the market. Choose another name.", name.Place);
        }

        names.Declare(name);
    }

    private void Once(string what, Token name)
    {
        if (!definedOnce.TryAdd(what, name))
        {
            throw Names.Repeated(name with { Text = what }, definedOnce[what].Place);
        }
    }

    private void Define(Statement statement)
    {
        Token name = statement.Token;
        FormulaScope rule = FormulaScope.Of(FormulaRole.Rule, statement.IsFund).With(Keywords.Step, Node.Step);
        FormulaScope result = FormulaScope.Of(FormulaRole.Result, statement.IsFund);
        switch (statement)
        {
            case TitleStatement heading:
                title = heading.Title;
                break;
            case ParameterStatement parameter:
                parameters.Add(DefineParameter(parameter));
                break;
            case ConstantStatement constant:
                names.Constants[name.Text].Definition = binder.Bind(constant.Formula, result);
                if (constant.IsResult)
                {
                    Report(statement);
                }

                break;
            case ReportStatement:
                Report(statement);
                break;
            case SeriesStatement { IsStart: true } start:
                names.Series[name.Text].Start!.Definition = binder.Bind(start.Formula, FormulaScope.Of(FormulaRole.Start, start.IsFund).With(Keywords.Step, 0));
                break;
            case SeriesStatement series:
                names.Series[name.Text].Rule = binder.Bind(series.Formula, rule);
                break;
            case ResultByStepStatement byStep:
                Node formula = binder.Bind(byStep.Formula, result.With(Keywords.Step, Node.Step));
                results.Add(new Result(name.Text, statement.Comment, name.Place, formula, Steps(byStep)) { IsFund = byStep.IsFund });
                break;
            case SurrenderStatement surrender:
                surrenderValue = new Series("surrender value", name.Place) { Description = statement.Comment, Rule = binder.Bind(surrender.Formula, rule) };
                break;
            case RequireStatement require:
                Node condition = binder.Bind(require.Condition, FormulaScope.Of(FormulaRole.Start));
                requirements.Add(new Requirement(condition, require.Message ?? "the parameters do not meet this requirement", name.Place));
                break;
        }
    }

    private void Report(Statement statement)
    {
        Node value = binder.Bind(new NameExpression(statement.Token), FormulaScope.Of(FormulaRole.Result));
        string? description = statement.Comment ?? value.Constant.Description;
        results.Add(new Result(statement.Token.Text, description, statement.Token.Place, value) { IsFund = value.Constant.IsFund });
    }

    private StepSpan Steps(ResultByStepStatement statement)
    {
        FormulaScope scope = FormulaScope.Of(FormulaRole.Start, statement.IsFund);
        return statement.Range is not { } range ? new StepSpan(1, Node.Of(statement.IsFund ? grid.FundLast : grid.Last))
            : range.Counter.Is(Keywords.Step) ? new StepSpan(binder.Bind(range.From, scope), binder.Bind(range.To, scope))
            : throw new InputException("a result by step counts with `t`.", range.Counter.Place);
    }

    private Parameter DefineParameter(ParameterStatement statement)
    {
        Constant constant = names.Constants[statement.Token.Text];
        Expression unsigned = statement.Formula is OperatorExpression { Operands: [var only] } ? only : statement.Formula;
        bool isPercent = (unsigned is NumberExpression && unsigned.Token.Text.EndsWith('%')) || statement.Range.Text.Contains('%');
        if (statement.IsSolved)
        {
            Node equation = binder.Bind(statement.Formula, FormulaScope.Of(FormulaRole.Result));
            Constant[] mentioned = statement.Advice is { } advice ? [.. MentionedIn(advice)] : [];
            return new Parameter(constant, statement.Range, isPercent, new Equation(equation[0], equation[1], statement.Advice?.Text, [.. mentioned]));
        }

        constant.Definition = binder.Bind(statement.Formula, FormulaScope.Of(FormulaRole.Start));
        var parameter = new Parameter(constant, statement.Range, isPercent, null);
        if (parameter.Default is { } value)
        {
            InputException.At(unsigned.Token.Place, () => parameter.Check(value));
        }

        return parameter;
    }

    // The constants that stand in braces.
    private IEnumerable<Constant> MentionedIn(Token advice) => advice.Text.Split('{').Skip(1)
        .Select(rest => advice with { Text = rest.Split('}')[0] })
        .Select(name => names.Constants.GetValueOrDefault(name.Text) ?? throw names.Unknown(name, []));
}
