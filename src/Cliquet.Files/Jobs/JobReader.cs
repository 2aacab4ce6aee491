using Cliquet.Files.Portfolios;
using Cliquet.Files.Tables;
using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Valuation;

namespace Cliquet.Files.Jobs;

/// <summary>Gives a job's settings their meaning. A command reads the whole job, or only the part that it shows.</summary>
internal static class JobReader
{
    private static readonly string[] Keys = ["product", "parameters", "market", "tables", "surrender", "customer", "portfolio", "simulation", "stress"];

    /// <summary>Starts a pass over the settings, and refuses a section that no job has.</summary>
    public static JobReading Open(JobSettings settings)
    {
        var reading = new JobReading(settings);
        reading.Root.Allow(Keys);
        return reading;
    }

    public static ValuationJob Read(JobReading reading)
    {
        Section root = reading.Root;
        PortfolioSection? book = root["portfolio"] is { IsEmpty: false } policies ? new PortfolioSection(policies, root) : null;
        IReadOnlyList<Product> products = book?.Products ?? [ProductSection.Read(root.Require("product", "german-smoothed"), reading.Settings.Files)];
        Dictionary<string, double> parameters = ProductSection.ReadParameters(root.Subsection("parameters"), products);
        var job = new ValuationJob(products[0], ReadMarket(reading, [.. products.SelectMany(product => product.IndexNames).Distinct()]))
        {
            Parameters = parameters,
            Tables = TablesSection.Read(root["tables"], [.. products.SelectMany(product => product.TableNames).Distinct()]),
            Surrender = HolderSections.ReadSurrender(root["surrender"]),
            Customer = HolderSections.ReadCustomer(root["customer"]),
            Simulation = SimulationSection.Read(root.Subsection("simulation")),
            Portfolio = book?.Read(root, parameters),
        };
        ProductSection.RecordDefaults(root.Subsection("parameters"), job);
        root["stress"]?.Ignore();
        root.RefuseUnused();
        return job;
    }

    public static Market ReadMarket(JobReading reading, IReadOnlyCollection<string>? productIndices = null)
    {
        Section section = MarketSection.Open(reading.Root, "{ curve: { flat: 3% }, equity: { volatility: 15% } }");
        Market market = MarketSection.Read(section, productIndices ?? []);
        section.RefuseUnused();
        return market;
    }
}
