namespace Cliquet.Language.Syntax;

/// <summary>The only words that a product cannot use as names. Any word added to the language must stay off this list.</summary>
internal static class Keywords
{
    public const string Step = "t";
    public const string LastStep = "last";

    public static bool IsReserved(string word) => word is "if" or "then" or "else" or "and" or "or" or "not" or "for" or "in" or "at";
}
