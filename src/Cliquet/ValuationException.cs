namespace Cliquet;

/// <summary>The input was well formed but has no answer: a formula has no finite value, or an equation no solution.</summary>
public sealed class ValuationException : Exception
{
    internal ValuationException(string cause, Place? place = null)
        : base(place?.Introduce(cause) ?? cause)
    {
        Cause = cause;
        Place = place;
    }

    /// <summary>The message without its place.</summary>
    internal string Cause { get; }

    internal Place? Place { get; }
}
