using System.Collections.Immutable;
using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Tables;
using Cliquet.Valuation;
using Cliquet.Valuation.Portfolios;

namespace Cliquet.Analysis.Sensitivities;

/// <summary>Lists the continuous inputs of a job: parameters, points of the curve, the market models' numbers and the tables' scales.</summary>
internal static class RiskInputs
{
    /// <param name="job">The job.</param>
    /// <param name="compounding">That of the curve's zero rates.</param>
    /// <param name="longest">The longest maturity at which the valuation reads the curve.</param>
    public static List<RiskInput> Of(ValuationJob job, Compounding compounding, double longest) =>
        [.. Parameters(job), .. job.Market.Scenarios is null ? [.. KeyRates(job, compounding, longest), .. Models(job)] : Array.Empty<RiskInput>(),
            .. Scales(job)];

    /// <summary>The parameters that some formulas need.</summary>
    public static HashSet<int> ParametersIn(IEnumerable<Node> formulas) => [.. new Reach(formulas).Constants.Select(constant => constant.Parameter)];

    /// <summary>The condition or rounding that an operation decides by, if any.</summary>
    public static Node[] Conditions(Node node) =>
        node.Operation == Operation.Floor || node.Operation.IsComparison() ? [node] : node.Operation == Operation.If ? [node[0]] : [];

    public static IEnumerable<Product> ProductsOf(ValuationJob job) => job.Portfolio?.Products?.Options ?? [job.Product];

    public static string KeyOf(Parameter parameter) => $"parameters.{parameter.Name}";

    private static IEnumerable<RiskInput> Parameters(ValuationJob job)
    {
        IEnumerable<Product> products = ProductsOf(job);
        HashSet<string> discrete = [.. products.SelectMany(product => Discrete(product.Graph))];
        foreach (Parameter parameter in products.SelectMany(product => product.Parameters).DistinctBy(each => each.Name)
            .Where(each => !discrete.Contains(each.Name)))
        {
            ParameterColumn? column = job.Portfolio?.Columns.FirstOrDefault(each => each.Parameter == parameter.Name);
            double? common = job.Parameters.TryGetValue(parameter.Name, out double given) ? given : parameter.Default;
            if (common is not null || column?.Values.Contains(double.NaN) == false)
            {
                double value = column?.Values.Average(each => double.IsNaN(each) ? common!.Value : each) ?? common!.Value;
                yield return new RiskInput(KeyOf(parameter), value, parameter.IsPercent, shift => Moved(parameter, column, common, each => each + shift))
                {
                    Parameter = parameter.Constant.Parameter,
                    Parted = (shift, rises) => Moved(
                        parameter, column, common, each => parameter.Range.Contains(each + shift) != rises ? each : rises ? each + shift : each - shift),
                };
            }
        }

        ValuationJob Moved(Parameter parameter, ParameterColumn? column, double? common, Func<double, double> move) => job with
        {
            Parameters = common is { } value
                ? new Dictionary<string, double>(job.Parameters) { [parameter.Name] = parameter.Check(move(value)) }
                : job.Parameters,
            Portfolio = column is null ? job.Portfolio : job.Portfolio! with
            {
                Columns = job.Portfolio.Columns.Replace(
                    column, column with { Values = [.. column.Values.Select(each => double.IsNaN(each) ? each : parameter.Check(move(each)))] }),
            },
        };
    }

    // Whole numbers, and whatever becomes a step, a count of terms or an age.
    private static IEnumerable<string> Discrete(ProductGraph product)
    {
        var reach = new Reach([.. product.Results.SelectMany(result => result.Formulas), .. product.Series.Select(series => series.Now),
            .. product.Parameters.Select(parameter => parameter.Equation).OfType<Equation>().Select(equation => equation.Left + equation.Right)]);
        HashSet<int> counting = ParametersIn([Node.Of(product.Grid.Last), .. reach.Nodes.SelectMany(node =>
            node.Operation == Operation.TableRate ? node.Operands
            : node.Operation.HasCounter() ? node.Operands[..2]
            : node.Operation.ReadsStep() || node.Operation == Operation.Swaption ? node.Operands[..1]
            : [])]);
        return product.Parameters.Where(parameter => parameter.Range.IsWhole || counting.Contains(parameter.Constant.Parameter))
            .Select(parameter => parameter.Name);
    }

    // Each moves one zero rate, with forwards constant towards its neighbours and all later rates following the last. A flat curve has one a year.
    private static IEnumerable<RiskInput> KeyRates(ValuationJob job, Compounding compounding, double longest)
    {
        if (job.Market.Curve is not { } curve || longest <= 0)
        {
            yield break;
        }

        IEnumerable<double> quoted = curve.Maturities.Length > 1
            ? curve.Maturities
            : Enumerable.Range(1, (int)Math.Ceiling(longest - 1e-9)).Select(year => (double)year);
        double[] keys = [0, .. quoted.Where(years => years < longest - 1e-9), .. quoted.Where(years => years >= longest - 1e-9).Take(1)];
        for (int i = 1; i < keys.Length; i++)
        {
            (double before, double key, double? after, double rate) =
                (keys[i - 1], keys[i], i + 1 < keys.Length ? keys[i + 1] : null, curve.ZeroRate(keys[i], compounding));
            double Weight(double years) => years <= key ? Math.Max(years - before, 0) / (key - before)
                : after is { } next ? Math.Max(next - years, 0) / (next - key)
                : years / key;
            yield return new RiskInput($"market.curve.{Wording.Number(key)}", rate, IsRate: true, shift =>
            {
                double drop = key * (YieldCurve.Intensity(rate + shift, compounding) - YieldCurve.Intensity(rate, compounding));
                var moved = YieldCurve.FromFormula(curve.Maturities, years => curve.LogDiscount(years) - (drop * Weight(years)));
                return job with { Market = job.Market with { Curve = moved } };
            })
            { Maturity = key, Reach = (before, after ?? double.PositiveInfinity) };
        }
    }

    private static IEnumerable<RiskInput> Models(ValuationJob job)
    {
        Market market = job.Market;
        RiskInput Rates(string key, double value, Func<double, RateModel> model) =>
            new($"market.rates.{key}", value, IsRate: true, shift => job with { Market = market with { Rates = model(value + shift) } });
        RiskInput Index(string key, LognormalIndex index, Func<LognormalIndex, Market> with) =>
            new($"market.{key}.volatility", index.LongestVolatility, IsRate: true, shift => job with { Market = with(index.Shifted(shift)) });
        CoxIngersollRoss Cir(CoxIngersollRoss model, double? start = null, double? speed = null, double? level = null, double? volatility = null) =>
            new(start ?? model.InitialRate, speed ?? model.MeanReversion, level ?? model.LongRunRate,
                volatility ?? model.Volatility)
            { RiskPremium = model.RiskPremium };

        RiskInput[] rates = market.Rates switch
        {
            HullWhite model =>
            [
                Rates("volatility", model.Volatility, value => new HullWhite(model.MeanReversion, value) { RiskPremium = model.RiskPremium }),
                Rates("mean_reversion", model.MeanReversion, value => new HullWhite(value, model.Volatility) { RiskPremium = model.RiskPremium }),
            ],
            CoxIngersollRoss model =>
            [
                Rates("volatility", model.Volatility, value => Cir(model, volatility: value)),
                Rates("mean_reversion", model.MeanReversion, value => Cir(model, speed: value)),
                Rates("initial_rate", model.InitialRate, value => Cir(model, start: value)),
                Rates("long_run_rate", model.LongRunRate, value => Cir(model, level: value)),
            ],
            Black model => [Rates("volatility", model.Volatility, value => new Black(value))],
            Bachelier model => [Rates("volatility", model.Volatility, value => new Bachelier(value))],
            _ => [],
        };
        return [.. rates, .. market.AllIndices.Select(index => index.Name == Market.EquityName
            ? Index(index.Name, index.Model, shifted => market with { Equity = shifted })
            : Index($"indices.{index.Name}", index.Model, shifted => market with { Indices = market.Indices.SetItem(index.Name, shifted) }))];
    }

    private static IEnumerable<RiskInput> Scales(ValuationJob job)
    {
        ImmutableDictionary<string, Choice<RateTable>> chosen = job.Portfolio?.Tables ?? ImmutableDictionary<string, Choice<RateTable>>.Empty;
        foreach (string name in job.Tables.Keys.Union(chosen.Keys).Order(StringComparer.Ordinal))
        {
            ImmutableArray<RateTable> tables = chosen.GetValueOrDefault(name)?.Options ?? [job.Tables[name]];
            if (tables.All(table => table is TabulatedRates))
            {
                yield return new RiskInput($"tables.{name}.scale", ((TabulatedRates)tables[0]).Scale, IsRate: true, Shifted) { Table = name };
            }

            ValuationJob Shifted(double shift)
            {
                ImmutableArray<RateTable> scaled = [.. tables.Cast<TabulatedRates>().Select(table => table.WithScale(table.Scale + shift))];
                return chosen.TryGetValue(name, out Choice<RateTable>? choice)
                    ? job with { Portfolio = job.Portfolio! with { Tables = chosen.SetItem(name, choice with { Options = scaled }) } }
                    : job with { Tables = new Dictionary<string, RateTable>(job.Tables) { [name] = scaled[0] } };
            }
        }
    }
}
