using System.Text;

namespace Cliquet.Tests.Support;

/// <summary>Damages a file in seeded ways: bytes, words and lines are dropped, repeated, swapped and replaced by awkward ones.</summary>
internal static class Mutations
{
    private static readonly string[] Awkward =
    [
        "", " ", "\n", "\t", "\0", "\"", ",", ";", ".", "..", "-", "%", "(", ")", "[", "]", "{", "}", "<", ">", "&", "*", "=", ":", "#", "\uFEFF", "é",
        "0", "1", "-1", "0.5", "1e308", "1e-320", "2147483648", "99999999999999999999", "NaN", "t", "last", "t+1", "t-1", "if", "sum", "total", "fund ",
        "equity",
    ];

    /// <summary>How many to try on each sample. Set <c>CLIQUET_MUTATIONS</c> for a longer search.</summary>
    public static int Count(int byDefault) => int.TryParse(Environment.GetEnvironmentVariable("CLIQUET_MUTATIONS"), out int wanted) ? wanted : byDefault;

    public static byte[] Of(byte[] sample, int seed)
    {
        var random = new Random(seed);
        List<byte> bytes = [.. sample];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            (int start, int length) = Stretch(bytes, random);
            (int otherStart, int otherLength) = Stretch(bytes, random);
            byte[] replacement = random.Next(8) switch
            {
                0 => [(byte)random.Next(256)],
                1 => [.. Enumerable.Repeat(bytes.GetRange(start, length), random.Next(2, 40)).SelectMany(copy => copy)],
                2 or 3 or 4 => [.. bytes.GetRange(otherStart, otherLength)],
                _ => Encoding.UTF8.GetBytes(Awkward[random.Next(Awkward.Length)]),
            };
            bytes.RemoveRange(start, random.Next(30) == 0 ? bytes.Count - start : length);
            bytes.InsertRange(start, replacement);
        }

        return [.. bytes];
    }

    /// <summary>Runs the work on each mutation. It must end within a minute, allocate under 2 GB on its thread, and throw nothing but a clear error.</summary>
    public static async Task Survive(byte[] sample, int count, Action<byte[]> work)
    {
        for (int seed = 0; seed < count; seed++)
        {
            byte[] damaged = Of(sample, seed);
            Exception? failure = await Record.ExceptionAsync(() => Task.Run(() => Bounded(work, damaged)).WaitAsync(TimeSpan.FromMinutes(1)));
            Assert.True(failure is null or InputException or ValuationException, $"seed {seed}: {failure}\n{Encoding.UTF8.GetString(damaged)}");
        }
    }

    private static void Bounded(Action<byte[]> work, byte[] damaged)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            work(damaged);
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2L << 30);
        }
    }

    // A byte, a word or a line around a random position.
    private static (int Start, int Length) Stretch(List<byte> bytes, Random random)
    {
        int kind = random.Next(6);
        bool Belongs(int position) => position >= 0 && position < bytes.Count
            && (kind == 1 ? bytes[position] != '\n' : kind > 1
                && (char.IsAsciiLetterOrDigit((char)bytes[position]) || bytes[position] is (byte)'_' or (byte)'.'));
        int start = random.Next(bytes.Count);
        int end = start + 1;
        for (; Belongs(start) && Belongs(start - 1); start--)
        {
        }

        for (; Belongs(start) && Belongs(end); end++)
        {
        }

        return (start, end - start);
    }
}
