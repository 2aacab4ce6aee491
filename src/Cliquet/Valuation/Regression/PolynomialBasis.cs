using Cliquet.Language.Graph;

namespace Cliquet.Valuation.Regression;

/// <summary>
/// The functions of the state that a regression uses. The state is first made uncorrelated and of variance 1. Powers and
/// cross products use it cut off at ±<see cref="Cutoff"/>, so that beyond the data a fit goes on in a straight line.
/// </summary>
internal sealed class PolynomialBasis
{
    public const double Cutoff = 3.5;
    public const int MostStates = 40;

    public PolynomialBasis(int states)
    {
        States = states;

        // Fewer powers as the state grows: 6, 15, 20 and 35 terms for one to four variables, and at most 81.
        int degree = states switch { 1 => 5, 2 => 4, <= 4 => 3, _ => 2 };
        List<Term> terms = [];
        List<(int Column, int Lowest)> previous = [.. Enumerable.Range(0, states).Select(i => (-1 - i, i))];
        for (int power = 2; power <= degree; power++)
        {
            List<(int, int)> next = [];
            foreach ((int column, int lowest) in previous)
            {
                for (int i = lowest; i < (states > 10 ? lowest + 1 : states); i++)
                {
                    next.Add((terms.Count, i));
                    terms.Add(new Term(column, i));
                }
            }

            previous = next;
        }

        Products = [.. terms];
    }

    public int States { get; }

    /// <summary>The terms after the constant and the linear ones.</summary>
    public Term[] Products { get; }

    public int Count => 1 + States + Products.Length;

    /// <summary>The numbers that standardise the state: for each variable a shift, then a weight for it and each earlier one.</summary>
    public int StandardisingCount => States * (States + 3) / 2;

    /// <summary>The fitted function as a formula. <paramref name="number"/> gives the standardising numbers and then the coefficients, by position.</summary>
    public Node Formula(Node[] state, Func<int, Node> number)
    {
        int next = 0;
        var standard = new Node[States];
        for (int i = 0; i < States; i++)
        {
            Node sum = number(next++);
            for (int j = 0; j <= i; j++)
            {
                sum += number(next++) * state[j];
            }

            standard[i] = Named(sum);
        }

        Node[] cut = Array.ConvertAll(standard, z => Named(Node.Min(Node.Max(z, -Cutoff), Cutoff)));
        List<Node> products = [];
        Array.ForEach(Products, term => products.Add((term.Earlier < 0 ? cut[-1 - term.Earlier] : products[term.Earlier]) * cut[term.State]));
        Node fit = number(next++);
        foreach (Node term in standard.Concat(products))
        {
            fit += number(next++) * term;
        }

        return Named(fit);
    }

    private static Node Named(Node formula) => Series.Define("regression", null, _ => formula).Now;

    /// <summary>An earlier product, or if negative the cut state −1 − Earlier, times a cut state.</summary>
    internal sealed record Term(int Earlier, int State);
}
