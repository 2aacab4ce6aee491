using Cliquet.Markets;
using Cliquet.Products;
using Cliquet.Simulation;
using Cliquet.Simulation.Kernel;
using Cliquet.Valuation;

namespace Cliquet.Tests.Simulation;

public class KernelTests
{
    private static readonly Market Stochastic = Jobs.Flat(0.03, 0.2) with { Rates = new HullWhite(0.05, 0.01) };

    [Fact]
    public void The_kernel_and_the_interpreter_agree_on_random_products()
    {
        int count = int.TryParse(Environment.GetEnvironmentVariable("CLIQUET_RANDOM_PRODUCTS"), out int wanted) ? wanted : 40;
        for (int seed = 0; seed < count; seed++)
        {
            string text = new RandomProducts(seed).Text();
            ValuationJob job = Jobs.Of(Product.Parse(text, "random.cliquet"), seed % 2 == 0 ? Jobs.Flat(0.03, 0.2) : Stochastic, 16);
            ValuationResult compiled = job.Value();
            Explanation[] paths = [.. Enumerable.Range(1, 16).Select(path => Jobs.Valuer.Explain(job, path))];
            foreach (string name in compiled.Names)
            {
                double interpreted = paths.Average(path => path.Results.Single(result => result.Name == name).Value);
                Assert.True(
                    Math.Abs(compiled[name].Value - interpreted) <= 1e-10 * (1 + Math.Abs(interpreted)),
                    $"seed {seed}, {name}: interpreted {interpreted}, compiled {compiled[name].Value}\n{text}");
            }
        }
    }

    [Fact]
    public void Random_products_have_the_same_bits_however_their_loops_are_arranged()
    {
        int count = int.TryParse(Environment.GetEnvironmentVariable("CLIQUET_RANDOM_PRODUCTS"), out int wanted) ? wanted : 12;
        var plain = new Valuer { Compiler = new KernelCompiler(VectorInstructions.Portable(128)) { ArrangesLoops = false } };
        for (int seed = 0; seed < count; seed++)
        {
            ValuationJob job = Jobs.Of(Product.Parse(new RandomProducts(seed).Text(), "random.cliquet"), Jobs.Flat(0.03, 0.2), seed % 2 == 0 ? 1000 : 480);
            Assert.Equal(plain.Value(job).Figures.AsEnumerable(), job.Value().Figures.AsEnumerable());
        }
    }

    [Theory]
    [InlineData(Generator.Sobol)]
    [InlineData(Generator.Philox)]
    public void Results_have_the_same_bits_on_any_thread_count_and_vector_width(Generator generator)
    {
        ValuationJob[] jobs =
        [
            Jobs.BuiltIn("german-smoothed", paths: 10_000).Seeded(7, generator),
            Jobs.Of(Product.Parse(new RandomProducts(generator == Generator.Sobol ? 3 : 5).Text(), "random.cliquet"), Stochastic, 5000).Seeded(7, generator),
        ];
        Valuer[] others =
        [
            new() { Threads = 1, Compiler = Jobs.Valuer.Compiler },
            new() { Threads = 5, Compiler = new KernelCompiler(new VectorInstructions(256)) },
            new() { Threads = 3, Compiler = new KernelCompiler(VectorInstructions.Portable(128)) },
        ];
        foreach (ValuationJob job in jobs)
        {
            Assert.All(others, other => Assert.Equal(job.Value().Figures.AsEnumerable(), other.Value(job).Figures.AsEnumerable()));
        }
    }

    // A state that copies another's previous step must not see it overwritten in a register. 512 paths fill four vectors a block.
    [Theory]
    [InlineData(16)]
    [InlineData(240)]
    [InlineData(512)]
    public void States_that_swap_their_values_keep_them_apart(long paths)
    {
        ValuationResult found = Jobs.Of(
            "a[0] = 1; b[0] = 2; c[0] = 0; a[t] = b[t-1] + 0 * equity[t]; b[t] = a[t-1]; c[t] = c[t-1] + a[t] * a[t-1] + b[t-1]; parameter term = 5; "
            + "result first = mean(a[last]); result second = mean(b[last]); result third = mean(c[last])",
            paths: paths).Value();
        Assert.Equal([2, 1, 18], found.Figures.Select(figure => figure.Estimate.Value));
    }

    [Fact]
    public void Other_parameters_and_markets_reuse_the_machine_code()
    {
        var valuer = new Valuer();
        valuer.Value(Jobs.BuiltIn("german-smoothed"));
        int compiled = valuer.Compiler.Compilations;
        valuer.Value(Jobs.BuiltIn("german-smoothed", Jobs.Flat(0.01, 0.11)).With("guaranteed_rate", 0.01).With("term", 25));
        Assert.Equal(compiled, valuer.Compiler.Compilations);
    }

    // 49 × (1/49) is below 1, so a reciprocal here would change the answer.
    [Fact]
    public void A_division_that_feeds_a_comparison_is_not_replaced_by_a_reciprocal() => Assert.Equal(
        1, Jobs.Of("n[0] = 0; n[t] = n[t-1] + (equity[t] > 0); share[t] = n[t] / 49; result r = mean(floor(share[last])); parameter term = 49")
            .Value()["r"].Value);

    [Theory]
    [InlineData("x[t] = max(log(equity[t] - 1.1), 0)", "logarithm")]
    [InlineData("x[t] = max(0, sqrt(1 - equity[t]))", "square root")]
    [InlineData("x[t] = if log(1 - equity[t]) > 0 then 1 else 2", "logarithm")]
    [InlineData("x[t] = 1 / max(equity[t] - 1, 0)", "by zero")]
    [InlineData("zero = 0; x[t] = max(0 * equity[t] / zero, 1)", "by zero")]
    [InlineData("x[t] = min(equity[t] + log(3 - t - 1e-9), 1)", "logarithm")]
    [InlineData("x[t] = (1 - equity[t]) ^ 0.3", "to the power")]
    [InlineData("x[t] = exp(1000 * equity[t])", "too large")]
    [InlineData("y[0] = 1; y[t] = y[t-1] * 1e100 * equity[t]; x[t] = max(y[t] - y[t], 0)", "too large")]
    public void A_number_that_is_not_finite_stops_the_run_and_names_its_formula_step_and_cause(string formulas, string cause)
    {
        string message = Assert.Throws<ValuationException>(() => Jobs.Of(formulas + "; result r = pv(x[t] for t in 1..last)").Value()).Message;
        Assert.Matches(@"test\.cliquet:\d+:\d+: `[xy]` has no finite value at step \d+ on path \d+", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("if equity[t] > 1 then log(equity[t] - 1) * 0 + 1 else 1")]
    [InlineData("min(1 / (0 * equity[t]), 1)")]
    [InlineData("if zero > 0 then equity[t] / zero else 1")]
    [InlineData("if equity[t] < 0 then equity[t] / zero else 1")]
    [InlineData("if t > 10 and equity[t - 20] > 0 then 0 else 1")]
    public void What_a_condition_rules_out_does_no_harm(string formula) =>
        Assert.Equal(new Estimate(10, 0), Jobs.Of($"zero = 0; x[t] = {formula}; result r = mean(sum(x[k] for k in 1..last))").Value()["r"]);

    [Fact]
    public void A_product_of_hundreds_of_lines_is_split_into_stages()
    {
        IEnumerable<string> chain = Enumerable.Range(1, 300).Select(i => $"x{i}[0] = 0; x{i}[t] = x{i - 1}[t] + x{i}[t-1] * 0.5 - x{i}[t-1] / 2");
        Jobs.Of($"x0[t] = equity[t]; {string.Join("; ", chain)}; result r = pv(x300[last] at last)").Value()["r"].ShouldBeNear(1);
    }
}
