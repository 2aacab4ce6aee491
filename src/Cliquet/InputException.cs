namespace Cliquet;

/// <summary>The input cannot be used. The message names the place, what was found and what would do.</summary>
public sealed class InputException : Exception
{
    internal InputException(string cause, Place? place = null)
        : base(place?.Introduce(cause) ?? cause)
    {
        Cause = cause;
        Place = place;
    }

    /// <summary>The message without its place.</summary>
    internal string Cause { get; }

    internal Place? Place { get; }

    /// <summary>Runs a step that checks values without knowing where they came from, and gives its refusal that place.</summary>
    internal static T At<T>(Place? place, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException refusal) when (refusal.Place is null && place is not null)
        {
            throw new InputException(refusal.Cause, place);
        }
    }
}
