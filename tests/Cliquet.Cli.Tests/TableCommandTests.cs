namespace Cliquet.Cli.Tests;

public sealed class TableCommandTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_file_lists_its_columns_and_then_shows_the_chosen_one()
    {
        folder.Write("q.csv", "age,male,female\n40,0.002,0.001\n41,0.003,0.0015\n");
        Outcome.Of("table q.csv", folder).IsRefusal("`male` or `female`");
        Assert.Equal("age,rate\n40,0.001\n41,0.0015\n", Outcome.Of("table q.csv --column female --format csv", folder).Succeeded().Output);
    }

    [Fact]
    public void A_job_shows_its_rates_as_scaled_and_improved_to_the_valuation_year()
    {
        folder.Write("job.yaml",
            "tables:\n  mortality: { 40: 0.5, scale: 50%, improvement: { rates: 10%, base_year: 2024, valuation_year: 2025 } }\n  lapse: { 1: 10% }\n");
        string shown = Outcome.Of("table job.yaml", folder).Succeeded().Output;
        Assert.Contains("times 50%; improved from 2024 to 2025", shown);
        Assert.Contains("0.225", shown);
        Outcome.Of("table job.yaml --format csv", folder).IsRefusal("--name", "`mortality` or `lapse`");
        Assert.Equal("policy_year,rate\n1,0.1\n", Outcome.Of("table job.yaml --name lapse --format csv", folder).Succeeded().Output);
    }

    [Fact]
    public void A_constant_can_be_scaled_from_the_command_line()
    {
        folder.Write("job.yaml", "tables: { lapse: 5% }");
        Assert.EndsWith(",0.025\n", Outcome.Of("table job.yaml --set tables.lapse.scale=50% --format csv", folder).Succeeded().Output);
    }

    [Fact]
    public void A_select_table_that_is_written_out_reads_back_the_same()
    {
        folder.Write("q.csv", "Age,0,1,2\n40,0.001,0.002,0.003\n41,0.004,0.005,0.006\n42,0.007,0.008,0.009\n");
        string first = Outcome.Of("table q.csv --select attained-age --format csv --output out.csv", folder).Succeeded().Output;
        Assert.Contains("\n40,0.001,0.005,0.009,42\n", first);
        Assert.Equal(first, Outcome.Of("table out.csv --select entry-age --format csv", folder).Succeeded().Output);
    }
}
