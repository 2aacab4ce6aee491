using Cliquet.Language;
using Cliquet.Language.Graph;
using Cliquet.Simulation;
using Cliquet.Simulation.Gradients;
using Cliquet.Simulation.Kernel;

namespace Cliquet.Valuation.Portfolios;

/// <summary>A policy's tape, and for each of its outputs the column of the tallies.</summary>
internal sealed record PolicyTape(Tape Tape, int[] Columns);

/// <summary>One product's rows, checked and planned as one kernel with a tape for each.</summary>
internal sealed class CompiledBook
{
    // Tapes beyond this are written again when their turn comes, so that memory does not grow with the portfolio.
    private const long MostKeptBytes = 96L << 20;

    // Simulating the market then costs a batch half a percent, and its tapes mostly fit in the second-level cache.
    private const int MostBatchSize = 4096;

    private readonly double[] common;
    private readonly int longest;
    private readonly AdjointTuning tuning;
    private readonly int[]? sameColumns;
    private PolicyTape?[] kept = [];
    private long tapeBytes;

    public CompiledBook(Contract contract, PolicyBook book, List<Measure> measures, int[] lasts, AdjointTuning tuning = AdjointTuning.None)
    {
        (Book, Measures, this.tuning) = (book, measures, tuning);
        common = book.Extend(Contract.ParametersOf(book.Job));
        longest = book.Rows[0];
        foreach (int row in book.Rows)
        {
            longest = lasts[row] > lasts[longest] ? row : longest;
        }

        Last = lasts[longest];
        Model written = contract.ModelOf(measures.Select(measure => measure.Sample), common);
        if (written.Constants.Concat<Symbol>(written.Series).FirstOrDefault(symbol => symbol.IsFund && written.Dependence.ByPolicy(symbol)) is { } confused)
        {
            throw new InputException(
                $"`{confused.Name}` belongs to the fund, but uses a parameter that the portfolio sets row by row. "
                + "Put that part inside `total(…)`.", confused.Place);
        }

        Model = KernelPlan.Optimise(written);
        Plan = new KernelPlan(Model, isCareful: false, tuning);
        IsFund = Model.Series.Exists(series => series is { IsTotal: true, IsBackward: false })
            || (!Model.HasTotals && measures.Exists(measure => measure.Sample.IsFund));
        sameColumns = measures.TrueForAll(measure => measure.Sample.IsFund || measure.Sample.Steps is null) ? Columns(Plan.Own, null!) : null;
    }

    public PolicyBook Book { get; }

    public List<Measure> Measures { get; }

    public Model Model { get; }

    public KernelPlan Plan { get; private set; }

    /// <summary>That of this book's longest policy.</summary>
    public int Last { get; }

    public PolicyTape Shared { get; private set; } = null!;

    /// <summary>Whether its policies must move through time together. They need not if they only add up their derivatives by the market.</summary>
    public bool IsFund { get; }

    public int? FundPolicies => IsFund ? Book.Rows.Length : null;

    /// <summary>Whether every policy outputs the same columns.</summary>
    public bool HasSameColumns => sameColumns is not null;

    /// <summary>Whether all its tapes are in memory.</summary>
    public bool KeepsTapes => kept.Length > 0;

    /// <summary>How many policies share a block of paths. It fixes the order of summation. Credits can make tapes so long that fewer must do.</summary>
    public int BatchSize => IsFund ? Book.Rows.Length
        : Plan.Credited is null ? MostBatchSize
        : (int)Math.Clamp(MostKeptBytes / 2 * Book.Rows.Length / tapeBytes, 1, MostBatchSize);

    public int MostOutputs { get; private set; }

    /// <summary>The parameters of the longest policy, with the fund's totals.</summary>
    public double[] Parameters => ParametersOf(longest);

    public double[] ParametersOf(int row) => Book.ParametersOf(row, common, new double[common.Length]);

    /// <summary>Writes every tape once, which checks every row. False if rows were refused and the portfolio must be laid out again without them.</summary>
    public bool Check(RowFaults faults)
    {
        if (!StartTotal.AddUp(Book, Model.Last, common, faults) || !CheckConstants(faults) || !WriteAll(faults, out bool isFinite))
        {
            return false;
        }

        Plan = isFinite ? Plan : new KernelPlan(Model, isCareful: true, tuning);
        return isFinite || WriteAll(faults, out _);
    }

    /// <summary>Frees the tapes that the check has kept. They are then written again when they are needed.</summary>
    public void ForgetTapes() => kept = [];

    /// <summary>The tapes of some consecutive positions in the book.</summary>
    public PolicyTape[] Tapes(int first, int count, RowFaults faults)
    {
        var tapes = new PolicyTape[count];
        if (KeepsTapes)
        {
            Array.Copy(kept, first, tapes, 0, count);
            return tapes;
        }

        faults.ForEach(Book.Rows.AsMemory(first, count), () =>
        {
            Func<int, PolicyTape> write = NewWriter(out _);
            return position => tapes[position] = write(Book.Rows[first + position]);
        });
        return tapes;
    }

    // The shared tape is written with the longest policy's parameters, so those must be sound first.
    private bool CheckConstants(RowFaults faults)
    {
        try
        {
            new Interpreter(Model).Start(Parameters);
            return true;
        }
        catch (Exception refusal) when (refusal is InputException or ValuationException)
        {
            return Book.EachStarted(Model, common, faults, (_, _) => { });
        }
    }

    private bool WriteAll(RowFaults faults, out bool isFinite)
    {
        NewWriter(out PolicyTape shared);
        (Shared, MostOutputs) = (shared, shared.Columns.Length);
        bool allFinite = shared.Tape.IsFinite;
        long bytes = 0;
        var tapes = new PolicyTape?[Book.Rows.Length];
        var gate = new Lock();
        bool allValid = faults.ForEach(Book.Rows, () =>
        {
            Func<int, PolicyTape> write = NewWriter(out _);
            return position =>
            {
                PolicyTape policy = write(Book.Rows[position]);
                tapes[position] = IsFundOrSmall(Interlocked.Add(ref bytes, 128 + (8L * policy.Tape.Values.Length))) ? policy : null;
                if (!policy.Tape.IsFinite || policy.Columns.Length > MostOutputs)
                {
                    lock (gate)
                    {
                        (allFinite, MostOutputs) = (allFinite && policy.Tape.IsFinite, Math.Max(MostOutputs, policy.Columns.Length));
                    }
                }
            };
        });
        (kept, tapeBytes, isFinite) = (IsFundOrSmall(bytes) ? tapes : [], bytes, allFinite);
        return allValid;
    }

    private bool IsFundOrSmall(long bytes) => bytes <= MostKeptBytes || IsFund;

    // Writing the shared tape leaves the shared series in the interpreter, where every policy then finds them.
    private Func<int, PolicyTape> NewWriter(out PolicyTape shared)
    {
        var interpreter = new Interpreter(Model) { Whereabouts = $" for the longest policy, {Book.Describe(longest)}" };
        double[] parameters = Parameters;
        interpreter.Start(parameters);
        interpreter.Resize(IsFund ? Book.Horizon!.Value : Last);
        shared = new PolicyTape(new TapeWriter(Plan, Plan.Shared, interpreter) { IsForFund = IsFund }.Write(), Columns(Plan.Shared, interpreter));
        (interpreter.Whereabouts, interpreter.KeepsCommonConstants) = ("", true);
        FormulaGradients? gradients = Plan.Credited is { } moves ? new FormulaGradients(moves, parameters, interpreter.Last) : null;
        var writer = new TapeWriter(Plan, Plan.Own, interpreter) { IsForFund = IsFund, Gradients = gradients };
        return row =>
        {
            interpreter.Start(Book.ParametersOf(row, common, parameters));
            gradients?.Start(parameters);
            return new PolicyTape(writer.Write(), sameColumns ?? Columns(Plan.Own, interpreter));
        };
    }

    private int[] Columns(Phase phase, Interpreter interpreter)
    {
        List<int> columns = [];
        for (int i = 0; i < Measures.Count; i++)
        {
            Result sample = Model.Results[i];
            (int from, int to) = sample.IsFund != phase.IsShared ? (0, -1)
                : sample.Steps is { } steps ? interpreter.Range(steps.From, steps.To, sample.Place)
                : (0, 0);
            columns.AddRange(from >= 0 && to < Measures[i].Width
                ? Enumerable.Range(Measures[i].Column + from, Math.Max(to - from + 1, 0))
                : throw new InputException($"in a portfolio, `{sample.Name}[t]` must stay within the steps 0 to `last`.", sample.Place));
        }

        return [.. columns];
    }
}
