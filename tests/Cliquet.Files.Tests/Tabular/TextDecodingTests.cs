using System.Text;
using Cliquet.Files.Tabular;

namespace Cliquet.Files.Tests.Tabular;

public class TextDecodingTests
{
    [Theory]
    [InlineData(65001)]
    [InlineData(1200)]
    [InlineData(1201)]
    [InlineData(12000)]
    [InlineData(12001)]
    [InlineData(1252)]
    public void Text_is_the_same_in_every_encoding_with_or_without_its_mark(int codePage)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] bytes = encoding.GetBytes("Prämie;€\r\n1;2‰\r3;4\n");

        Assert.Equal("Prämie;€\n1;2‰\n3;4\n", TextDecoding.Decode("a.csv", bytes));
        Assert.Equal("Prämie;€\n1;2‰\n3;4\n", TextDecoding.Decode("a.csv", [.. encoding.GetPreamble(), .. bytes]));
    }

    [Fact]
    public void A_binary_file_is_refused_for_what_it_is() =>
        Assert.Equal("a.csv: this is a gzip archive, not text.", Assert.Throws<InputException>(() => TextDecoding.Decode("a.csv", [0x1F, 0x8B, 8, 0, 1, 2]))
            .Message);
}
