using System.Text.Json;

namespace Cliquet.Cli.Tests;

public sealed class StressCommandTests : IDisposable
{
    private const double Interest = 0.03, Lapse = 0.5, Expense = 4, Inflation = 0.02;

    // Term insurances, of which the second is profitable and has a surrender value, and an annuity.
    private static readonly Policy[] Book = [new(10, 0.01, 40, 5, 1000, 0, 0, 0), new(3, 0.02, 50, 3, 1000, 0, 90, 5), new(2, 0.01, 65, 8, 0, 100, 0, 0)];

    private readonly TemporaryFolder folder = new();

    public StressCommandTests()
    {
        folder.Write("life.cliquet", """
            parameter age = 40
            parameter term = 5
            parameter death_benefit = 1000
            parameter annuity = 0
            parameter premium = 0
            parameter cash_value = 0
            parameter expense = 4
            parameter inflation = 2%
            parameter mass_lapse = 0%
            table mortality
            table lapse
            in_force[0] = 1 - mass_lapse
            in_force[t] = in_force[t-1] * (1 - mortality(age + t - 1)) * (1 - lapse(t))
            flow[t] = in_force[t-1] * (mortality(age + t - 1) * death_benefit + expense * (1 + inflation) ^ t) + in_force[t] * (annuity - premium)
            result value = mass_lapse * cash_value + pv(flow[t] for t in 1..last)
            """);
        folder.Write("book.csv", "count,sex,age,term,death_benefit,annuity,premium,cash_value\n" + string.Concat(Book.Select(policy =>
            $"{policy.Count},{(policy.Dying > 0.015 ? 'M' : 'F')},{policy.Age},{policy.Term},"
            + $"{policy.Death},{policy.Annuity},{policy.Premium},{policy.Cash}\n")));
        folder.Write("job.yaml", """
            product: life.cliquet
            portfolio:
              file: book.csv
              count: count
              tables: { mortality: { column: sex, choices: { M: 2%, F: 1% } } }
            tables: { lapse: 50% }
            market: { curve: { flat: 3% } }
            """);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_standard_shocks_are_those_worked_out_by_hand_policy_by_policy()
    {
        static double Rises(Func<Policy, double> shocked) => Book.Sum(policy => Math.Max(shocked(policy) - policy.Value(), 0));
        double mortality = Rises(policy => policy.Value(mortality: 1.15)), longevity = Rises(policy => policy.Value(mortality: 0.8));
        double up = Rises(policy => policy.Value(lapse: 0.75)), down = Rises(policy => policy.Value(lapse: 0.3));
        double mass = Rises(policy => (0.6 * policy.Value()) + (0.4 * policy.Count * policy.Cash));
        double expense = Book.Sum(policy => policy.Value(expense: 4.4, inflation: 0.03) - policy.Value());
        double catastrophe = Rises(policy => policy.Value(firstYear: 0.0015));

        Outcome outcome = Run("job.yaml");
        (string Name, double Change, int Rows)[] expected =
        [
            ("mortality", mortality, 2), ("longevity", longevity, 1), ("lapse_up", up, 1), ("lapse_down", down, 2),
            ("lapse_mass", mass, 1), ("expense", expense, 3), ("catastrophe", catastrophe, 2),
        ];
        Assert.All(expected, shock =>
        {
            Assert.Equal(shock.Change, Change(outcome, shock.Name).Estimate, 1e-9);
            Assert.Equal(shock.Rows, Shock(outcome, shock.Name).GetProperty("rows").GetInt32());
        });

        double lapse = Math.Max(Math.Max(up, down), mass);
        double pairs = (-0.25 * mortality * longevity) + (0.5 * expense * lapse)
            + (0.25 * (((mortality + longevity + catastrophe) * expense) + (mortality * catastrophe) + ((longevity + catastrophe) * lapse)));
        Assert.Equal(lapse, outcome.Estimate("lapse_loss"), 1e-9);
        Assert.Equal(Math.Sqrt(new[] { mortality, longevity, lapse, expense, catastrophe }.Sum(x => x * x) + (2 * pairs)), outcome.Estimate("life_loss"), 1e-9);
    }

    [Fact]
    public void A_single_contract_is_shocked_only_where_that_raises_its_liability()
    {
        Outcome outcome = Run("job.yaml --set portfolio=null --set tables.mortality=1% --set parameters.term=1");
        Assert.Equal(0.15 * 10 / 1.03, outcome.Estimate("mortality_loss"), 1e-12);
        Assert.Equal(1.5 / 1.03, outcome.Estimate("catastrophe_loss"), 1e-12);
        Assert.Equal(0, Change(outcome, "longevity").Estimate);

        // The one-year rate rises by 70% and falls by 75%.
        Assert.Equal((14.08 / 1.051) - (14.08 / 1.03), Change(outcome, "interest_up").Estimate, 1e-12);
        Assert.Equal((14.08 / 1.0075) - (14.08 / 1.03), outcome.Estimate("interest_loss"), 1e-12);
    }

    [Fact]
    public void A_shock_with_nothing_to_act_on_is_not_applicable_and_never_zero()
    {
        var outcome = Outcome.Of("stress examples/german-minimum.yaml --set simulation.paths=64 --format json", Repository.Root);
        Assert.Equal(JsonValueKind.Null, Shock(outcome, "mortality").GetProperty("change").ValueKind);
        Assert.StartsWith("Not applicable", Shock(outcome, "lapse_mass").GetProperty("description").GetString());
        Assert.Equal(["value", "interest_loss"], outcome.Json.GetProperty("results").EnumerateObject().Select(result => result.Name));
    }

    [Fact]
    public void A_named_shock_is_the_difference_of_two_valuations_with_a_smaller_error_than_either()
    {
        const string Job = "examples/german-smoothed.yaml --set simulation.paths=4096 --set simulation.generator=philox --format json";
        Outcome Of(string command) => Outcome.Of(command, Repository.Root);
        Outcome stress = Of($"stress {Job} --shock both:market.curve.shift=-0.1% --shock both:parameters.guaranteed_rate=3.6%");
        Outcome shocked = Of($"value {Job} --set market.curve.shift=-0.1% --set parameters.guaranteed_rate=3.6%");
        Assert.Equal(shocked.Estimate("value") - Of($"value {Job}").Estimate("value"), Change(stress, "both").Estimate, 1e-9);
        Assert.InRange(
            Change(stress, "both").Error, 1e-9, 0.2 * shocked.Json.GetProperty("results").GetProperty("value").GetProperty("standard_error").GetDouble());
    }

    [Fact]
    public void Shocks_in_the_job_may_be_nested_or_dotted_and_value_ignores_them()
    {
        File.AppendAllText(folder.PathOf("job.yaml"), "\nstress:\n  shocks:\n    a: { tables.lapse: 30% }\n    b: { parameters: { expense: 5 } }\n");
        Outcome outcome = Run("job.yaml");
        Assert.Equal(Book.Sum(policy => policy.Value(lapse: 0.3) - policy.Value()), Change(outcome, "a").Estimate, 1e-9);
        Assert.Equal(Book.Sum(policy => policy.Value(expense: 5) - policy.Value()), Change(outcome, "b").Estimate, 1e-9);
        Assert.Equal(2, outcome.Json.GetProperty("tables").GetProperty("shocks").GetArrayLength());
        Assert.Equal(outcome.Estimate("value"), Outcome.Of("value job.yaml --format json", folder).Estimate("value"), 1e-9);

        folder.Write("again.yaml", outcome.Json.GetProperty("run").GetProperty("job").GetRawText());
        Assert.Equal(Change(outcome, "b"), Change(Run("again.yaml"), "b"));
    }

    [Fact]
    public void A_solved_term_of_the_contract_does_not_absorb_the_shock()
    {
        const string Job = "--set product=equity-linked-cliquet --set parameters={} --set tables.mortality=0.2% --set simulation.paths=256 --format json";
        var outcome = Outcome.Of($"stress examples/german-minimum.yaml {Job} --shock up:market.equity.volatility=12%", Repository.Root);
        Assert.Equal(0, outcome.Json.GetProperty("tables").GetProperty("changes")[0].GetProperty("participation").GetProperty("estimate").GetDouble());
        Assert.True(Change(outcome, "up").Estimate > 0);
    }

    [Fact]
    public void Every_standard_shock_applies_to_the_endowment_book()
    {
        const string Job = "examples/portfolios/endowments.yaml --set simulation.paths=256 --format json";
        var outcome = Outcome.Of($"stress {Job}", Repository.Root);
        Assert.All(outcome.Json.GetProperty("tables").GetProperty("shocks").EnumerateArray(), shock =>
            Assert.NotEqual(JsonValueKind.Null, shock.GetProperty("change").ValueKind));
        Assert.True(outcome.Estimate("life_loss") > outcome.Estimate("lapse_loss"));
    }

    [Theory]
    [InlineData("--shock parameters.expens=1", "Did you mean `expense`?")]
    [InlineData("--shock parameters.age=1", "would have no effect")]
    [InlineData("--shock simulation.seed=2", "same paths")]
    [InlineData("--shock low", "NAME:KEY=VALUE")]
    [InlineData("--shock expense:parameters.expense=9 --standard", "name of a standard shock")]
    [InlineData("--set stress.lapse=laps", "Did you mean `lapse`?")]
    [InlineData("--set stress.result=worth", "no result `worth`")]
    public void A_shock_that_cannot_be_applied_is_refused(string options, string message) =>
        Outcome.Of($"stress job.yaml {options}", folder).IsRefusal(message);

    private static JsonElement Shock(Outcome outcome, string name) =>
        outcome.Json.GetProperty("tables").GetProperty("shocks").EnumerateArray().Single(row => row.GetProperty("shock").GetString() == name);

    private static (double Estimate, double Error) Change(Outcome outcome, string name) => Shock(outcome, name).GetProperty("change") is var change
        ? (change.GetProperty("estimate").GetDouble(), change.GetProperty("standard_error").GetDouble())
        : default;

    private Outcome Run(string arguments) => Outcome.Of($"stress {arguments} --format json", folder);

    private sealed record Policy(int Count, double Dying, int Age, int Term, int Death, int Annuity, int Premium, int Cash)
    {
        public double Value(double mortality = 1, double lapse = Lapse, double expense = Expense, double inflation = Inflation, double firstYear = 0)
        {
            double value = 0, inForce = Count;
            for (int t = 1; t <= Term; t++)
            {
                double q = (mortality * Dying) + (t == 1 ? firstYear : 0), staying = (1 - q) * (1 - lapse);
                value += inForce * ((q * Death) + (expense * Math.Pow(1 + inflation, t)) + (staying * (Annuity - Premium))) / Math.Pow(1 + Interest, t);
                inForce *= staying;
            }

            return value;
        }
    }
}
