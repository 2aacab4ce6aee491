using Cliquet.Files.Tabular;
using Cliquet.Language;
using Cliquet.Products;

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

    /// <summary>The values that the job gives. The defaults of the others are only recorded.</summary>
    public static Dictionary<string, double> ReadParameters(Section parameters, Product product)
    {
        var values = new Dictionary<string, double>();
        foreach (Field field in parameters.Fields)
        {
            InputException.At(field.KeyPlace, () => product.ParameterNamed(field.Key));
            values[field.Key] = field.Number(value => product.CheckParameter(field.Key, value));
        }

        foreach (Parameter parameter in product.Parameters)
        {
            if (parameter.Default is { } byDefault)
            {
                parameters.Number(parameter.Name, byDefault);
            }
        }

        return values;
    }

    private static Product Parse(InputFile file) => file.Parsed("product", _ => Product.Parse(TextDecoding.Decode(file.Name, file.Bytes), file.Name));
}
