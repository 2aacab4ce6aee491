using CsCheck;

namespace Cliquet.Tests.Support;

/// <summary>
/// Runs a property on the same generated cases every time. CsCheck's own seed fixes only the first case, and a property
/// about an estimate fails by chance now and then.
/// </summary>
internal static class SeededCases
{
    public static void Seeded<T>(this Gen<T> generator, Action<T> property, int cases = 100)
    {
        var random = new PCG(1, 20060201);
        for (int i = 0; i < cases; i++)
        {
            T value = generator.Generate(random, null, out _);
            Exception? failure = Record.Exception(() => property(value));
            Assert.True(failure is null, $"case {value}: {failure}");
        }
    }
}
