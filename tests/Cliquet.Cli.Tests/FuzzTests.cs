using System.Text;

namespace Cliquet.Cli.Tests;

public class FuzzTests
{
    private const string SelectTable = """
        <?xml version="1.0" encoding="utf-8"?>
        <XTbML><ContentClassification><TableName>Made up</TableName></ContentClassification>
        <Table><MetaData><ScalingFactor>0</ScalingFactor><TableDescription>Select</TableDescription>
        <AxisDef id="Age"><AxisName>Age</AxisName><MinScaleValue>0</MinScaleValue><MaxScaleValue>1</MaxScaleValue><Increment>1</Increment></AxisDef>
        <AxisDef id="Duration"><AxisName>Duration</AxisName><MinScaleValue>1</MinScaleValue><MaxScaleValue>2</MaxScaleValue><Increment>1</Increment></AxisDef></MetaData>
        <Values><Axis t="0"><Axis><Y t="1">0.001</Y><Y t="2">0.002</Y></Axis></Axis>
        <Axis t="1"><Axis><Y t="1">0.003</Y><Y t="2">0.004</Y></Axis></Axis></Values></Table>
        <Table><MetaData><AxisDef id="Age"><AxisName>Age</AxisName><Increment>1</Increment></AxisDef></MetaData>
        <Values><Axis><Y t="2">0.02</Y><Y t="3">0.03</Y></Axis></Values></Table></XTbML>
        """;

    private const string Scenarios = "scenario,time,discount,equity\n1,1,0.97,1.1\n1,2,0.95,1.2\n2,1,0.98,0.9\n2,2,0.94,1.0\n";

    [Theory]
    [InlineData("table damaged --select entry-age", "examples/tables/select.csv")]
    [InlineData("table damaged --column female", "examples/tables/life-table.csv")]
    [InlineData("table damaged", SelectTable)]
    [InlineData("curve damaged", "examples/curves/zero-rates.csv")]
    [InlineData("curve damaged", "Zinskurve;;\r\n\r\nLaufzeit;Zins in %\r\n1;2,1\r\n2;\"2,35\"\r\n5;2,8\r\n")]
    [InlineData("value job.yaml --set \"market={ scenarios: { file: damaged } }\"", Scenarios)]
    [InlineData("value job.yaml --set portfolio.file=damaged", "id,premium,guaranteed_rate,term\nA,1000.50,0.01,2\nB,\"2,000.00\",2%,1\n")]
    [InlineData("value damaged --set simulation.paths=16", "examples/german-smoothed.yaml")]
    public async Task A_damaged_file_is_read_or_refused_with_a_clear_error(string command, string sample)
    {
        using var folder = new TemporaryFolder();
        folder.Write("job.yaml", "product: german-smoothed\nparameters: { term: 2 }\nmarket: { curve: { flat: 3% }, equity: { volatility: 5% } }\nsimulation: { paths: 16 }\n");
        byte[] bytes = sample.StartsWith("examples/", StringComparison.Ordinal)
            ? File.ReadAllBytes(Path.Combine(Repository.Root, sample))
            : Encoding.UTF8.GetBytes(sample);
        folder.Write("damaged", bytes);
        Outcome.Of(command, folder).Succeeded();
        await Mutations.Survive(bytes, Mutations.Count(60), damaged =>
        {
            folder.Write("damaged", damaged);
            Assert.DoesNotContain("a fault in Cliquet", Outcome.Of(command, folder).Error);
        });
    }
}
