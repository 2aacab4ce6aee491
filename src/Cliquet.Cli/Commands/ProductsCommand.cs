using System.CommandLine;
using Cliquet.Files.Jobs;
using Cliquet.Products;
using Cliquet.Reports;

namespace Cliquet.Cli.Commands;

internal sealed class ProductsCommand : CliquetCommand
{
    private readonly Argument<string?> name = new("PRODUCT") { Description = "A built-in name or a product file.", Arity = ArgumentArity.ZeroOrOne };

    public ProductsCommand()
        : base(
            "products",
            "List the built-in products, or print one. With --format, list its parameters.",
            "cliquet products",
            "cliquet products german-smoothed --output mine.cliquet",
            "cliquet products german-smoothed --format table")
    {
        Add(name);
        Add(CommonOptions.Report);
    }

    public override ExitCode Execute(Invocation invocation)
    {
        if (invocation.Parsed.GetValue(name) is not { } chosen)
        {
            return invocation.OpenOutput().Write(List());
        }

        Product product = ProductSection.Read(chosen, invocation.Files);
        string? path = invocation.Text("--output");
        if (path is not null && path.EndsWith(".cliquet", StringComparison.OrdinalIgnoreCase))
        {
            invocation.OpenFile(path).RefuseIfPresent().Write(product.Text);
            invocation.Terminal.Error.WriteLine($"Wrote {Wording.Printable(path)}.");
            return ExitCode.Done;
        }

        if (path is null && invocation.Text("--format") is null)
        {
            invocation.Terminal.Print(output => output.Write(string.Join('\n', product.Text.Split('\n').Select(Wording.Printable))));
            return ExitCode.Done;
        }

        return invocation.OpenOutput().Write(ParametersOf(product));
    }

    private static Report List() => new("Built-in products")
    {
        Tables =
        [
            new("products", "",
            [
                new TextColumn("name", Product.BuiltInNames),
                new TextColumn("title", [.. Product.BuiltInNames.Select(name => Product.BuiltIn(name).Title)]),
            ]),
        ],
    };

    private static Report ParametersOf(Product product) => new(Report.TitleOf(product))
    {
        Tables =
        [
            new("parameters", "",
            [
                new TextColumn("name", [.. product.Parameters.Select(parameter => parameter.Name)]),
                new NumberColumn("default", [.. product.Parameters.Select(parameter => parameter.Default)]) { IsMixed = true },
                new TextColumn("range", [.. product.Parameters.Select(parameter => parameter.RangeText)]),
                new TextColumn("description", [.. product.Parameters.Select(parameter => parameter.Description)]),
            ]),
        ],
    };
}
