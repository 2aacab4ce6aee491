using Cliquet.Files.Tabular;
using Cliquet.Language;
using Cliquet.Products;
using Cliquet.Valuation;

namespace Cliquet.Files.Jobs;

/// <summary>Reads <c>product</c> and <c>parameters</c>.</summary>
internal static class ProductSection
{
    public static Product Read(Field product, InputFiles files) => product.Check(() =>
        IsPath(product.Text()) ? Parse(product.File(InputFiles.LargestText)) : files.BuiltInProduct(product.Text()));

    /// <summary>A product that is named on the command line.</summary>
    public static Product Read(string nameOrPath, InputFiles files) =>
        IsPath(nameOrPath) ? Parse(files.Read(nameOrPath, InputFiles.LargestText)) : files.BuiltInProduct(nameOrPath);

    /// <summary>A path has a dot or a slash, and a built-in name has neither. So a file in the folder never hides a built-in product.</summary>
    public static bool IsPath(string product) => product.AsSpan().ContainsAny("./\\");

    /// <summary>The values that the job gives, each checked against every product that has the parameter.</summary>
    public static Dictionary<string, double> ReadParameters(Section parameters, IReadOnlyList<Product> products)
    {
        var values = new Dictionary<string, double>();
        foreach (Field field in parameters.Fields)
        {
            foreach (Product product in Owners(field, products))
            {
                values[field.Key] = field.Number(value => product.CheckParameter(field.Key, value));
            }
        }

        return values;
    }

    /// <summary>The products that have the parameter which a key names; at least one.</summary>
    public static Product[] Owners(Field key, IReadOnlyList<Product> products)
    {
        Product[] owners = [.. products.Where(product => product.Parameters.Any(parameter => parameter.Name == key.Key))];
        InputException.At(key.KeyPlace, () => owners.FirstOrDefault(products[0]).ParameterNamed(key.Key));
        return owners;
    }

    /// <summary>Puts into the run's record the defaults that hold for every policy.</summary>
    public static void RecordDefaults(Section parameters, ValuationJob job)
    {
        foreach (Parameter parameter in job.Portfolio?.Products is null ? job.Product.Parameters : [])
        {
            if (parameter.Default is { } byDefault && job.Portfolio?.Columns.Any(column => column.Parameter == parameter.Name) != true)
            {
                parameters.Number(parameter.Name, byDefault);
            }
        }
    }

    private static Product Parse(InputFile file) => file.Parsed("product", _ => Product.Parse(TextDecoding.Decode(file.Name, file.Bytes), file.Name));
}
