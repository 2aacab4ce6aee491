using Cliquet.Language;
using Cliquet.Products;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Files.Portfolios;

/// <summary>Holds a column's cells against the parameter of each row's product.</summary>
internal sealed class ParameterCheck(PolicyTable table, string name, IReadOnlyList<Product> products, int[]? productOfRow)
{
    private readonly NumberCells cells = table.Parameters[name];
    private readonly Parameter?[] parameters = [.. products.Select(product => product.Parameters.FirstOrDefault(parameter => parameter.Name == name))];

    /// <summary>The rows whose cell was blank and may be.</summary>
    public int Blanks { get; private set; }

    /// <summary>The values by row, with NaN where the row leaves the parameter to the job or does not have it.</summary>
    public double[] Run(CellFaults faults, bool mayBeBlank)
    {
        double[] values = cells.Values.ToArray();
        Func<int, string> cause = Cause;
        int bare = 0, likePercent = 0, firstLikePercent = -1;
        for (int row = 0; row < values.Length; row++)
        {
            double value = values[row];
            if (ParameterOf(row) is not { } parameter)
            {
                values[row] = double.NaN;
            }
            else if (double.IsNaN(value) && mayBeBlank)
            {
                Blanks++;
            }
            else if (parameter.Range.Contains(value) && !IsImplausible(parameter, row, value))
            {
                bare += value != 0 && !cells.HasUnit(row) ? 1 : 0;
            }
            else
            {
                faults.Add(row, cells.Column, cause);
                if (IsLikePercent(parameter, row, value) && !faults.HasSlipped(row) && likePercent++ == 0)
                {
                    firstLikePercent = row;
                }
            }
        }

        // Skipping these rows would keep 0.1 for 0.1% as 10%, so the whole column is in question.
        return likePercent > 1 && 2 * likePercent > bare
            ? throw new InputException(
                $"is this column in percent? As a decimal, {Wording.Number(values[firstLikePercent])} would be {Wording.Percent(values[firstLikePercent])}, "
                    + $"and {PortfolioOrigin.Rows(likePercent)} are like that. If so, {UnitAdvice()}",
                new Place($"{table.Place}, {table.Locate(firstLikePercent, cells.Column)}"))
            : values;
    }

    // A product that gives a rate no range has not said that 400% will do.
    private bool IsImplausible(Parameter parameter, int row, double value) =>
        parameter.IsPercent && Math.Abs(value) > 1 && double.IsInfinity(parameter.Range.Highest)
        && Math.Abs(value) > 4 * Math.Abs(parameter.Default ?? 0) && !cells.HasUnit(row);

    private bool IsLikePercent(Parameter parameter, int row, double value) =>
        (parameter.IsPercent || parameter.Range.Highest <= 1) && !cells.HasUnit(row) && parameter.Range.Contains(value / 100);

    private Parameter? ParameterOf(int row) => productOfRow is null ? parameters[0] : productOfRow[row] < 0 ? null : parameters[productOfRow[row]];

    private string UnitAdvice() => $"say so with `portfolio.columns.{name}.unit: percent`, or end the heading in `(%)`.";

    private string Cause(int row)
    {
        double value = cells.Values[row];
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? $"there is no value. Fill the cell, or give `parameters.{name}` a value for such rows." : cells.WhyUnreadable(row);
        }

        Parameter parameter = ParameterOf(row)!;
        return parameter.Range.Contains(value)
            ? $"as a decimal, {Wording.Number(value)} would be {Wording.Percent(value)}. Write it with a percent sign."
            : parameter.WhyNot(value);
    }
}
