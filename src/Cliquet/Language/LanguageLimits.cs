namespace Cliquet.Language;

/// <summary>Bounds, far above real use, that make every product terminate and keep the stack shallow. The language's page states them.</summary>
internal static class LanguageLimits
{
    public const int Characters = 1_000_000;
    public const int Statements = 5_000;

    /// <summary>Brackets, calls and conditions inside one another.</summary>
    public const int Nesting = 100;

    /// <summary>Operations on top of one another; each term of a + b + c + … adds one.</summary>
    public const int FormulaDepth = 500;

    /// <summary>The same with named statistics written out; see <see cref="WrittenOut"/>.</summary>
    public const int WrittenOutDepth = 10 * FormulaDepth;

    public const int FormulaSize = 10_000;
    public const int TermInYears = 200;
    public const int StepsPerYear = 366;

    /// <summary>Terms of all sums together, on one path.</summary>
    public const int SummedTerms = 10_000_000;
}
