namespace Cliquet.Markets.Dynamics;

/// <summary>
/// The correlations of the short rate and the indices, as a Cholesky factor. Math.NET's refuses a singular matrix, which a
/// correlation of exactly 1 makes and which is sound.
/// </summary>
internal sealed class CorrelationMatrix
{
    private const double Rounding = 1e-12;

    private readonly double[][] factor;

    public CorrelationMatrix(Market market, bool withRates)
    {
        List<string> names = [Market.RatesName, .. market.AllIndices.Select(index => index.Name)];
        double[,] matrix = new double[names.Count, names.Count];
        IEnumerable<Correlation> withShortRate = market.AllIndices
            .Where(index => index.Model.RateCorrelation != 0)
            .Select(index => new Correlation(Market.RatesName, index.Name, index.Model.RateCorrelation));
        foreach (Correlation pair in withShortRate.Concat(market.Correlations))
        {
            (int i, int j) = (Position(pair.First, names), Position(pair.Second, names));
            if (i == j ? pair.Value != 1 : matrix[i, j] != 0 && matrix[i, j] != pair.Value)
            {
                throw new InputException($"the correlation of {Wording.Quote(pair.First)} and {Wording.Quote(pair.Second)} is given two different values.");
            }

            matrix[i, j] = matrix[j, i] = pair.Value;
        }

        int skipped = withRates ? 0 : 1;
        factor = new double[names.Count - skipped][];
        for (int i = 0; i < factor.Length; i++)
        {
            factor[i] = Row(i, j => i == j ? 1 : matrix[i + skipped, j + skipped]) ?? throw new InputException(
                $"the correlations of {Wording.List(names.Skip(skipped).Take(i + 1), "and")} cannot all hold: their matrix is not positive semi-definite.");
        }
    }

    /// <summary>The weights of the first independent shocks in the i-th correlated one.</summary>
    public double[] Weights(int i) => factor[i];

    private static int Position(string name, List<string> names) => names.IndexOf(name) is >= 0 and int position
        ? position
        : throw new InputException($"a correlation names {Wording.Quote(name)}, which is not in the market.{Wording.DidYouMean(name, names)}");

    private double[]? Row(int i, Func<int, double> correlation)
    {
        double[] row = new double[i + 1];
        for (int j = 0; j <= i; j++)
        {
            double[] other = j == i ? row : factor[j];
            double rest = correlation(j);
            for (int k = 0; k < j; k++)
            {
                rest -= row[k] * other[k];
            }

            if (j == i ? rest < -Rounding : other[j] == 0 && Math.Abs(rest) > Math.Sqrt(Rounding))
            {
                return null;
            }

            row[j] = j == i ? (rest > Rounding ? Math.Sqrt(rest) : 0) : other[j] == 0 ? 0 : rest / other[j];
        }

        return row;
    }
}
