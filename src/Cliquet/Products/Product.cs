using System.Collections.Immutable;
using Cliquet.Language;

namespace Cliquet.Products;

/// <summary>A contract, written as formulas in the product language and checked. It is the same in every market.</summary>
public sealed class Product
{
    private const string Extension = ".cliquet";

    private Product(string text, string name, string file)
    {
        Text = text;
        Name = name;
        Graph = ProductChecker.Read(text, file);
    }

    /// <summary>The names that <see cref="BuiltIn"/> takes.</summary>
    public static IReadOnlyList<string> BuiltInNames { get; } =
    [
        .. typeof(Product).Assembly.GetManifestResourceNames()
            .Where(resource => resource.EndsWith(Extension, StringComparison.Ordinal))
            .Select(resource => resource[..^Extension.Length])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>What messages call the product: its built-in name, or that of its file.</summary>
    public string Name { get; }

    /// <summary>The product file.</summary>
    public string Text { get; }

    internal ProductGraph Graph { get; }

    internal string? Title => Graph.Title;

    internal string? Description => Graph.Description;

    internal ImmutableArray<Parameter> Parameters => Graph.Parameters;

    internal IReadOnlyList<string> ResultNames => [.. Graph.Results.Select(result => result.Name)];

    internal IReadOnlyList<string> TableNames => [.. Graph.Tables.Select(table => table.Name)];

    internal IReadOnlyList<string> IndexNames => [.. Graph.Indices.Select(index => index.Name)];

    /// <summary>Reads the text of a product file.</summary>
    /// <param name="text">The formulas.</param>
    /// <param name="name">What messages call it, such as the file's name.</param>
    /// <exception cref="InputException">The text has a fault. The message shows its line.</exception>
    public static Product Parse(string text, string name)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(name);
        return new Product(text, name, name);
    }

    /// <summary>One of the products that come with Cliquet, such as <c>german-smoothed</c>.</summary>
    /// <exception cref="InputException">There is none of that name.</exception>
    public static Product BuiltIn(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        using Stream stream = typeof(Product).Assembly.GetManifestResourceStream(name + Extension)
            ?? throw new InputException($"there is no built-in product {Wording.Quote(name)}.{Advice(name, BuiltInNames)}");
        using var reader = new StreamReader(stream);
        return new Product(reader.ReadToEnd(), name, name + Extension);
    }

    /// <summary>The parameter of that name, or a refusal with no place.</summary>
    internal Parameter ParameterNamed(string name) =>
        Parameters.FirstOrDefault(parameter => parameter.Name == name) ?? throw new InputException(
            $"{Wording.Quote(Name)} has no parameter {Wording.Quote(name)}." + (
                Graph.Constants.Any(constant => constant.Name == name) ? " It is a derived constant; write `parameter` before it to let a job set it."
                : name == Grid.StepsPerYearName ? " Its formulas are written for yearly steps."
                : Advice(name, [.. Parameters.Select(parameter => parameter.Name)])));

    /// <summary>Refuses an unknown name or a value outside its range, with no place.</summary>
    internal double CheckParameter(string name, double value) => ParameterNamed(name).Check(value);

    private static string Advice(string written, IReadOnlyList<string> names) =>
        Wording.DidYouMean(written, names) is { Length: > 0 } suggestion ? suggestion
        : names.Count is > 0 and <= 30 ? $" Choose from {Wording.List(names)}."
        : "";
}
