using Cliquet.Tables;
using static Cliquet.Files.Tests.Refusals;
using static Cliquet.Files.Tests.Tables.TableJob;

namespace Cliquet.Files.Tests.Tables;

public class SoaRatesTests
{
    private static readonly string Ultimate = Table("Ultimate", Axis("Age"), Values(2, "0.02", "0.03", "0.04"));

    [Fact]
    public void Three_tables_with_five_year_ages_form_one_select_table()
    {
        string infants = Table("Infants", Axis("Age") + Axis("Duration"), Row(0, "0.001", "0.002") + Row(1, "0.003", "0.004"));
        string bands = Table("Bands", Axis("Age", 5) + Axis("Duation"), Row(2, "0.005", "0.006") + Row(7, "0.007", "0.008"));
        RateTable table = Read("{ file: t.csv }", Document(infants + bands + Ultimate));
        Assert.Equal([0.001, 0.004, 0.005, 0.006, 0.007, 0.008, 0.03],
            [table.At(0, 1), table.At(1, 2), table.At(2, 1), table.At(4, 2), table.At(5, 1), table.At(9, 2), table.At(1, 3)]);
    }

    [Fact]
    public void A_blank_cell_does_not_shift_the_cells_after_it()
    {
        RateTable table = Read(
            "{ file: t.csv }", Document(Table("Select", Axis("Age") + Axis("Duration"), Row(0, "", "0.002") + Row(1, "0.003", "0.004")) + Ultimate));
        Assert.Equal(0.002, table.At(0, 2));
        AssertRefused(() => table.At(0, 1), "entry at age 0 in policy year 1");
    }

    [Fact]
    public void Alternative_tables_are_listed_and_chosen_by_number()
    {
        string document = Document(Table("By count", Axis("Duration"), Values(1, "0.1")) + Table("By amount", Axis("Duration"), Values(1, "0.2")));
        AssertRefused(() => Read("{ file: t.csv }", document), "1: By count\n    2: By amount");
        Assert.Equal(0.2, Read("{ file: t.csv, sheet: 2 }", document).At(40, 1));
    }

    [Fact]
    public void The_csv_export_gives_select_and_ultimate_rates()
    {
        const string Axes = "\"Row, Column (if applicable)->AxisName:\"";
        RateTable table = Read(
            "{ file: t.csv }",
            $"Table Name:,Made up,\n\nTable # ,1,\n{Axes},Age,Duration\n\nRow\\Column,1,2\n0,0.001,0.002\n1,0.003,\n\nTable # "
            + $",2,\n{Axes},Age,\n\nRow\\Column,1,\n2,0.02,\n");
        Assert.Equal([0.002, 0.003, 0.02], [table.At(0, 2), table.At(1, 1), table.At(0, 3)]);
    }

    [Fact]
    public void A_scaling_factor_is_not_ignored()
    {
        string document = Document(Ultimate.Replace("<MetaData>", "<MetaData><ScalingFactor>3</ScalingFactor>", StringComparison.Ordinal));
        AssertRefused(() => Read("{ file: t.csv }", document), "scaling factor of `3`");
        Assert.Equal(0.00002, Read("{ file: t.csv, unit: per-mille }", document).At(2));
    }

    [Fact]
    public void Entities_damage_and_other_documents_are_refused()
    {
        AssertRefused(() => Read("{ file: t.csv }", "<!DOCTYPE XTbML [<!ENTITY q \"0.02\">]>" + Document(Table("", Axis("Age"), Values(2, "&q;")))), "DOCTYPE");
        AssertRefused(() => Read("{ file: t.csv }", Document(Ultimate)[..^20]), "cut short");
        AssertRefused(() => Read("{ file: t.csv }", "<html><body/></html>"), "`html` document");
        AssertRefused(() => Read("{ file: t.csv }", Document(Table("", Axis("Month"), Values(1, "0.1")))), "runs over `Month`");
        AssertRefused(() => Read("{ file: t.csv }", Document(Table("", Axis("Age"), Values(1, "1.5")))), "t.csv:1:", "but is 1.5");
    }

    [Fact]
    public void A_scale_by_policy_year_is_refused()
    {
        const string Scale = "<ContentClassification><ContentType>Projection Scale</ContentType></ContentClassification>";
        AssertRefused(() => Read("{ file: t.csv }", Document(Scale + Table("", Axis("Age") + Axis("Duration"), Row(40, "0.01", "0.02")))), "has policy years");
    }

    private static string Document(string tables) => $"<XTbML>{tables}</XTbML>";

    private static string Table(string description, string axes, string values) =>
        $"<Table><MetaData><TableDescription>{description}</TableDescription>{axes}</MetaData><Values>{values}</Values></Table>";

    private static string Axis(string name, int increment = 1) => $"<AxisDef><AxisName>{name}</AxisName><Increment>{increment}</Increment></AxisDef>";

    private static string Row(int age, params string[] rates) => $"<Axis t=\"{age}\">{Values(1, rates)}</Axis>";

    private static string Values(int first, params string[] rates) =>
        $"<Axis>{string.Concat(rates.Select((rate, i) => $"<Y t=\"{first + i}\">{rate}</Y>"))}</Axis>";
}
