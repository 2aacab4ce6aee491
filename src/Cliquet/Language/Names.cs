using Cliquet.Language.Graph;
using Cliquet.Language.Syntax;

namespace Cliquet.Language;

/// <summary>
/// A product's names. How a name is written tells its kind (<c>x</c>, <c>x[t]</c>, <c>x(age)</c>), so a parameter may be
/// called <c>floor</c>, and a result may share the name of the series that it values.
/// </summary>
internal sealed class Names
{
    public const string Equity = "equity";
    public const string Discount = "discount";

    private readonly Dictionary<string, Token> declared = [];
    private readonly Dictionary<string, Token> reported = [];

    public Dictionary<string, Constant> Constants { get; } = [];

    public Dictionary<string, Series> Series { get; } = [];

    public Dictionary<string, Table> Tables { get; } = [];

    public Dictionary<string, Symbol> Indices { get; } = new() { [Equity] = new Symbol(Equity) };

    public void Declare(Token name) => Add(declared, name);

    public void DeclareResult(Token name) => Add(reported, name);

    public Constant AddConstant(Statement statement, int parameter = Constant.NoParameter)
    {
        Token name = statement.Token;
        var constant = new Constant(name.Text, name.Place) { Description = statement.Comment, IsFund = statement.IsFund, Parameter = parameter };
        return Constants.TryAdd(name.Text, constant) ? constant : throw Repeated(name, Constants[name.Text].Place);
    }

    public static InputException Repeated(Token name, Place? first) => new($"{name.Described} is already defined at {first}.", name.Place);

    /// <summary>The error for a name that does not exist in the way it is used.</summary>
    public InputException Unknown(Token name, IEnumerable<string> others)
    {
        string text = name.Text;
        string cause = text switch
        {
            _ when Series.ContainsKey(text) || Indices.ContainsKey(text) || text == Discount =>
                $"has a value at each step. Say which, as in `{text}[t]` or `{text}[last]`.",
            _ when Tables.ContainsKey(text) => $"is a table. Read it as `{text}(age)` or `{text}(entry_age, policy_year)`.",
            _ when Constants.ContainsKey(text) || text is Keywords.Step or Keywords.LastStep => "is a single number, so no bracket follows it.",
            _ when reported.ContainsKey(text) => "is a result by step, which other formulas cannot read.",
            _ when others.Contains(text) => $"is a function. Its arguments go in round brackets, as in `{text}(…)`.",
            _ => "is not defined." + Wording.DidYouMean(
                text, [.. Constants.Keys, .. Series.Keys, .. Tables.Keys, .. Indices.Keys, Discount, Keywords.LastStep, .. others]),
        };
        return new InputException($"{name.Described} {cause}", name.Place);
    }

    private static void Add(Dictionary<string, Token> names, Token name)
    {
        if (!names.TryAdd(name.Text, name))
        {
            throw Repeated(name, names[name.Text].Place);
        }
    }
}
