using System.Buffers.Text;
using System.Collections.Immutable;
using System.Text;
using Cliquet.Markets;

namespace Cliquet.Files.Scenarios;

/// <summary>Writes a set in the long layout, a scenario after another, so that reading it back gives the same bits.</summary>
internal static class ScenarioWriter
{
    private const int LongestNumber = 32;

    /// <summary>The columns after scenario and time. Their headings say all that a reader needs to know.</summary>
    public static List<(string Heading, ImmutableArray<double> Values)> Variables(ScenarioSet set) =>
    [
        (ScenarioVariable.DiscountName, set.Discount),
        .. set.Indices.Select(index => (index.Key == Market.EquityName ? index.Key : index.Key + LongColumns.IndexSuffix, index.Value)),
        .. set.ZeroRates.Select(rates => ($"zero_{rates.Key:R}_continuous", rates.Value)),
    ];

    public static void WriteCsv(ScenarioSet set, Stream stream, CancellationToken cancellationToken = default)
    {
        List<(string Heading, ImmutableArray<double> Values)> variables = Variables(set);
        stream.Write(Encoding.UTF8.GetBytes(
            string.Join(',', [LongColumns.ScenarioName, LongColumns.TimeName, .. variables.Select(variable => Quoted(variable.Heading))]) + "\n"));
        byte[] buffer = new byte[(1 << 16) + (LongestNumber * (variables.Count + 2))];
        int length = 0;
        void Append(double value, char end)
        {
            int written = 0;
            _ = double.IsNaN(value) || Utf8Formatter.TryFormat(value, buffer.AsSpan(length), out written);
            buffer[length + written] = (byte)end;
            length += written + 1;
        }

        for (int s = 0; s < set.Count; s++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (int k = 0; k < set.Times.Length; k++)
            {
                Append(s + 1, ',');
                Append(set.Times[k], ',');
                for (int i = 0; i < variables.Count; i++)
                {
                    Append(variables[i].Values[(k * set.Count) + s], i < variables.Count - 1 ? ',' : '\n');
                }

                if (length >= 1 << 16)
                {
                    stream.Write(buffer, 0, length);
                    length = 0;
                }
            }
        }

        stream.Write(buffer, 0, length);
    }

    // An index's name comes from the user, and must neither split the row nor start a formula in a spreadsheet.
    private static string Quoted(string heading) => heading.All(c => char.IsLetterOrDigit(c) || c is '_' or '.')
        ? heading
        : $"\"{heading.TrimStart('=', '+', '-', '@', '\t', '\r').Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
