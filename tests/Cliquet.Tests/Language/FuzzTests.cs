using System.Text;
using System.Text.RegularExpressions;
using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Tables;
using Cliquet.Valuation;

namespace Cliquet.Tests.Language;

public partial class FuzzTests
{
    public static TheoryData<string> BuiltInNames => [.. Product.BuiltInNames];

    // Without comments and padding, nearly every mutation lands in a formula.
    [Theory]
    [MemberData(nameof(BuiltInNames))]
    public Task A_damaged_product_is_valued_or_refused_with_a_clear_error(string name) =>
        Mutations.Survive(Encoding.UTF8.GetBytes(Padding().Replace(Product.BuiltIn(name).Text, "")), Mutations.Count(60), damaged =>
        {
            var product = Product.Parse(Encoding.UTF8.GetString(damaged), name);
            ValuationJob job = Jobs.Of(product, Jobs.Flat(0.05, 0.1, drift: 0.06) with { Rates = new HullWhite(0.1, 0.005) }, 16) with
            {
                Tables = product.TableNames.ToDictionary(table => table, _ => RateTable.Constant(0.01)),
            };
            Assert.All(job.Value().Figures, figure => Assert.True(double.IsFinite(figure.Estimate.Value + figure.Estimate.StandardError)));
        });

    [GeneratedRegex(@" *#.*|(?<=\S ) +")]
    private static partial Regex Padding();
}
