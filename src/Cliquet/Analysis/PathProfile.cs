using Cliquet.Language;
using Cliquet.Language.Graph;

namespace Cliquet.Analysis;

/// <summary>How a contract's series and payments spread over a sample of its paths, under the pricing measure.</summary>
/// <param name="Paths">The size of the sample; 1 if nothing is random.</param>
/// <param name="Series">Those that the results need, the most telling first.</param>
/// <param name="CashFlows">The payments behind each result that is a sum of present values, by year and not discounted.</param>
/// <param name="Payoff">Null if <c>value</c> is no such sum.</param>
internal sealed record PathProfile(int Paths, IReadOnlyList<Spread> Series, IReadOnlyList<Spread> CashFlows, Payoff? Payoff);

/// <summary>One quantity's mean and quantiles at some dates.</summary>
/// <param name="Name">The series or result.</param>
/// <param name="Description">Its comment in the product.</param>
/// <param name="Formula">As the product has it.</param>
/// <param name="Years">The dates.</param>
/// <param name="Means">By date.</param>
/// <param name="Quantiles">By position in <see cref="Probabilities"/>, then date.</param>
internal sealed record Spread(string Name, string? Description, Node Formula, double[] Years, double[] Means, double[][] Quantiles)
{
    public static IReadOnlyList<double> Probabilities => Valuation.Portfolios.CashFlows.Probabilities;

    /// <summary>Sorts each date's sample in place.</summary>
    public static Spread Of(Result source, double[] years, double[][] samples)
    {
        Array.ForEach(samples, Array.Sort);
        double[][] quantiles = [.. Probabilities.Select(probability => Array.ConvertAll(samples, sorted => Quantile(sorted, probability)))];
        return new Spread(source.Name, source.Description, source.Formula, years, Array.ConvertAll(samples, sample => Sample.Mean(sample)), quantiles);
    }

    /// <summary>The least value that has at least this share of the sample at or below it.</summary>
    public static double Quantile(double[] sorted, double probability) => sorted[Math.Max((int)Math.Ceiling(probability * sorted.Length) - 1, 0)];
}

/// <summary>What <c>value</c> pays on each path.</summary>
/// <param name="Sorted">The amounts, rising.</param>
/// <param name="Year">The one year in which all of it is paid. Null if there are several, and the amounts are present values.</param>
internal sealed record Payoff(double[] Sorted, double? Year);
