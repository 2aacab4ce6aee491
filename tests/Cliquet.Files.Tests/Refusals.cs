namespace Cliquet.Files.Tests;

internal static class Refusals
{
    /// <summary>Asserts a refusal whose message has each of these parts.</summary>
    public static void AssertRefused(Func<object> read, params string[] parts)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(parts, part => Assert.True(message.Contains(part, StringComparison.Ordinal), $"no \"{part}\" in: {message}"));
    }
}
