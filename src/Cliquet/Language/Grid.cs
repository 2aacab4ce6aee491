using Cliquet.Language.Graph;

namespace Cliquet.Language;

/// <summary>The constants that lay out a product's steps.</summary>
internal sealed record Grid(Constant Term, Constant StepsPerYear, Constant Last)
{
    public const string TermName = "term";
    public const string StepsPerYearName = "steps_per_year";

    /// <summary>How far a computed step may lie from a whole number: 0.1 × 30 is not quite 3.</summary>
    public const double WholeTolerance = 1e-7;

    private static readonly Function LastStep = new("last", arguments => CountSteps(arguments[0], arguments[1]));

    /// <summary>What <c>last</c> means in a fund's formulas: that of its longest policy.</summary>
    public Constant FundLast { get; } = new("last", Term.Place) { Definition = Node.Of(Last), IsFund = true };

    public static Grid Of(Constant term, Constant stepsPerYear) =>
        new(term, stepsPerYear, new Constant("last", term.Place) { Definition = LastStep[Node.Of(term), Node.Of(stepsPerYear)].At(term.Place) });

    /// <summary>The whole number that a computed step stands for, so that it can be compared with another step.</summary>
    public static Node Whole(Node step) => step.IsNumber ? Math.Round(step.Number) : Node.Apply(Operation.Floor, step + 0.5);

    /// <summary>Returns the steps a year.</summary>
    public static double CheckLimits(double term, double stepsPerYear)
    {
        if (!(term > 0 && term <= LanguageLimits.TermInYears))
        {
            throw new InputException($"`{TermName}` must be above 0 and at most {LanguageLimits.TermInYears} years, but is {Wording.Number(term)}.");
        }

        if (!(stepsPerYear > 0 && stepsPerYear <= LanguageLimits.StepsPerYear))
        {
            throw new InputException($"`{StepsPerYearName}` must be above 0 and at most {LanguageLimits.StepsPerYear}, but is {Wording.Number(stepsPerYear)}.");
        }

        return stepsPerYear;
    }

    public static int CountSteps(double term, double stepsPerYear)
    {
        CheckLimits(term, stepsPerYear);
        double steps = Math.Round(term * stepsPerYear);
        return steps >= 1 && Math.Abs((term * stepsPerYear) - steps) <= WholeTolerance
            ? (int)steps
            : throw new InputException(
                $"a `{TermName}` of {Wording.Number(term)} years is not a whole number of steps when `{StepsPerYearName}` is {Wording.Number(stepsPerYear)}.");
    }
}
