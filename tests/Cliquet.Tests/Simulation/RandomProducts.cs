using System.Globalization;

namespace Cliquet.Tests.Simulation;

/// <summary>Writes valid products that use every part of the language, with values that stay finite.</summary>
internal sealed class RandomProducts(int seed)
{
    private readonly Random random = new(seed);
    private int seriesCount;
    private int counters;

    /// <summary>Leaves out whatever a reverse sweep cannot pass, and every result that is no sum of present values.</summary>
    public bool IsContinuous { get; init; }

    /// <summary>Adds bonds and swaps whose maturities follow from the term or from a parameter.</summary>
    public bool HasOwnBonds { get; init; }

    /// <summary>Adds a total over the policies, which their results read.</summary>
    public bool HasFund { get; init; }

    public string Text()
    {
        seriesCount = random.Next(1, 7);
        List<string> lines = [$"parameter term = {random.Next(1, 9)}", $"parameter steps_per_year = {Pick("1", "2", "4")}", "parameter lag = 2",
            $"parameter p = {Number()}", "c = p * 2 + 1"];
        for (int i = 0; i < seriesCount; i++)
        {
            int reader = i;
            lines.Add($"s{i}[0] = {Number()} * c");
            lines.Add($"s{i}[t] = min(max({Formula(3, () => ReadInRule(reader))}, -9), 9)");
        }

        string ofFund = HasFund ? " + pv(pool[t] * s0[t] / 10 for t in 1..last)" : "";
        for (int i = 0; i < 3; i++)
        {
            lines.Add($"result r{i} = {(IsContinuous ? "premium * " : "")}({Statistic()} + {Number()} * {Statistic()}{ofFund})");
        }

        lines.AddRange(HasFund ? [$"fund pool[t] = total(p * {Any()}[t])"] : []);
        lines.AddRange(IsContinuous ? ["parameter premium = 100"] : []);
        string[] shuffled = [.. lines];
        random.Shuffle(shuffled);
        return string.Join('\n', shuffled);
    }

    private string Statistic() => HasOwnBonds && random.Next(3) == 0 ? OfBonds() : random.Next(IsContinuous ? 4 : 7) switch
    {
        0 => $"pv({Formula(2, () => $"{Any()}[{Pick("last", "last - 1", "1", "0")}]")} at last)",
        1 => $"pv({Formula(2, () => $"{Any()}[{Pick("t", "t - 1")}]")} for t in 1..last)",
        2 => $"pv({Formula(2, () => $"{Any()}[{Pick("k", "k + 1")}]")} for k in 0..last - 1)",
        3 => $"pv({Formula(1, () => $"{Any()}[{Pick("k", "last - k", "last")}]")} for k in {Pick("0", "2", "lag")}..last)",
        4 => $"sum(mean({Any()}[k] * k) for k in 1..last)",
        5 => $"(if last > 2 then mean({Any()}[last - 3]) else mean({Any()}[0]))",
        _ => $"probability({Any()}[last] > {Any()}[last - 1] + 0.123)",
    };

    private string OfBonds() => random.Next(4) switch
    {
        0 => $"pv({Formula(2, () => Bond("last"))} at last)",
        1 => $"pv({Formula(2, () => Pick(Bond("k"), $"{Any()}[k]"))} for k in {Pick("0", "1", "lag")}..{Pick("last", "last - 1", "floor(last / 2)")})",
        2 => $"sum({Formula(1, () => "zero_price(0, k)")} * swaption(k, term + 1 - k / steps_per_year, p / 30) for k in 0..last - 1)",
        _ => $"pv((if k > 1 then {Bond("k - 1")} * {Bond("k")} else {Bond("0")}) for k in 1..last)",
    };

    private string Bond(string step) => $"({Pick(
        $"zero_price({step}, term - ({step}) / steps_per_year)", $"10 * par_rate({step}, term + 1)", $"zero_price({step}, c)", $"10 * par_rate({step}, lag)",
        $"sum(zero_price({step}, j{counters}) / j{counters} ^ p for j{counters++} in 1..term)")})";

    private string ReadInRule(int reader)
    {
        if (HasOwnBonds && random.Next(3) == 0)
        {
            return Bond(Pick("t", "t - 1", "0"));
        }

        string counter = $"i{counters++}";
        string earlier = reader == 0 ? "equity" : $"s{random.Next(reader)}";
        return random.Next(13) switch
        {
            0 or 1 => $"{earlier}[t]",
            7 or 9 when IsContinuous => $"sum({Any()}[{counter}] for {counter} in 0..t-1) / t",
            2 or 3 => $"{Any()}[t-1]",
            4 => Pick("equity[t] / equity[t-1]", "discount[t-1] / discount[t]", "(equity[t] - equity[t-1]) / equity[t-1]"),
            5 => $"(if t >= 3 then {Any()}[t-3] else {Any()}[0])",
            6 => $"{Any()}[max(t - lag, 0)]",
            7 => $"{Pick("sum", "max", "min")}({Any()}[{counter}] for {counter} in 0..t-1) / t",
            8 => $"sum({earlier}[{counter}] * {Pick(counter, $"(t - {counter})", "1")} for {counter} in {Pick("0", "1", "2")}..t) / (t * t)",
            9 => $"product(1 + {earlier}[{counter}] / 100 for {counter} in 1..t)",
            10 => Pick("zero_price(t, 3)", "zero_price(t - 1, lag + 0.5)", "10 * par_rate(t, 3)"),
            11 => "t / last",
            _ => $"{Any()}[floor((t - 1) / lag) * lag]",
        };
    }

    private string Formula(int depth, Func<string> read)
    {
        string Part() => Formula(depth - 1, read);

        return depth == 0 ? random.Next(5) switch { 0 => Number(), 1 => Pick("p", "c"), _ => $"({read()})" } : random.Next(16) switch
        {
            0 or 1 => $"({Part()} + {Part()})",
            2 or 3 => $"({Part()} - {Part()})",
            4 or 5 => $"({Part()} * {Part()})",
            6 => $"({Part()} / {Pick("c", "3", $"(2 + abs({Part()}))")})",
            7 => $"{Pick("min", "max")}({Part()}, {Part()})",
            8 or 12 when IsContinuous => $"({Part()} * discount[1])",
            8 =>
                $"(if {Part()} {Pick("<", "<=", ">", ">=")} {Part()} + 0.0123 "
                + $"{Pick("", $"and {Part()} > 0.0321", $"or not {Part()} < 0.0321")} then {Part()} else {Part()})",
            9 => $"exp(min({Part()}, 2))",
            10 => $"{Pick("log", "sqrt")}(0.5 + abs({Part()}))",
            11 => $"(1 + min(abs({Part()}), 3)) ^ {Pick("2", "0.5", "-1.5", "lag", "p", $"cdf({Part()})")}",
            12 => $"floor({Part()} + 0.0123)",
            13 => $"(-{Part()})",
            14 => $"cdf({Part()})",
            _ => Formula(0, read),
        };
    }

    private string Any() => random.Next(6) == 0 ? Pick("equity", "discount") : $"s{random.Next(seriesCount)}";

    private string Number() => (0.1 + (random.Next(190) / 100.0)).ToString("0.00", CultureInfo.InvariantCulture);

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];
}
