using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Cliquet.Valuation;

namespace Cliquet.Reports;

/// <summary>A report for programs, with every digit. Fields may be added within a format version, but none changes or goes.</summary>
internal static class JsonReport
{
    public const int FormatVersion = 1;

    public static void Write(Report report, Stream output)
    {
        // The default encoder would write ü and ` as escapes, for the sake of JSON pasted into HTML.
        using var json = new Utf8JsonWriter(
            output, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteNumber("format_version", FormatVersion);
        json.WriteString("title", report.Title);
        WriteResults(json, report.Results);
        WriteIfAny(json, SingleTable.RowsLeftOutName, (long?)report.RowsLeftOut);
        if (report.ByStep.Count > 0)
        {
            WriteByStep(json, report);
        }

        if (report.Tables.Count > 0)
        {
            json.WriteStartObject("tables");
            foreach (ReportTable table in report.Tables)
            {
                WriteTable(json, table);
            }

            json.WriteEndObject();
        }

        json.WritePropertyName("notes");
        WriteValue(json, report.Notes);
        WriteRun(json, report.Run);
        json.WriteEndObject();
        json.Flush();
        output.Write("\n"u8);
    }

    private static void WriteResults(Utf8JsonWriter json, IReadOnlyList<Figure> results)
    {
        json.WriteStartObject("results");
        foreach (Figure figure in results)
        {
            json.WriteStartObject(figure.Name);
            WriteEstimate(json, figure.Estimate);
            if (figure.Description is not null)
            {
                json.WriteString("description", figure.Description);
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteByStep(Utf8JsonWriter json, Report report)
    {
        json.WriteStartObject("by_step");
        foreach (FigureByStep figure in report.ByStep)
        {
            json.WriteStartArray(figure.Name);
            for (int i = 0; i < figure.Estimates.Length; i++)
            {
                json.WriteStartObject();
                json.WriteNumber("step", figure.FirstStep + i);
                json.WriteNumber("time", (figure.FirstStep + i) / report.StepsPerYear);
                WriteEstimate(json, figure.Estimates[i]);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        json.WriteEndObject();
    }

    private static void WriteTable(Utf8JsonWriter json, ReportTable table)
    {
        json.WriteStartArray(table.Name);
        for (int row = 0; row < table.RowCount; row++)
        {
            json.WriteStartObject();
            foreach (Column column in table.Columns)
            {
                json.WritePropertyName(column.Name);
                WriteValue(json, column switch
                {
                    TextColumn text => text.Cells[row],
                    NumberColumn numbers => numbers.Cells[row],
                    _ => ((EstimateColumn)column).Cells[row],
                });
            }

            json.WriteEndObject();
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    private static void WriteRun(Utf8JsonWriter json, RunRecord run)
    {
        json.WriteStartObject("run");
        WriteIfAny(json, "version", RunRecord.Version);
        WriteIfAny(json, "command", run.Command);
        WriteIfAny(json, "arguments", run.Arguments);
        WriteIfAny(json, "options", run.Options.Count > 0 ? run.Options : null);
        WriteIfAny(json, "seed", run.Simulation?.Seed);
        WriteIfAny(json, "paths", run.Paths);
        WriteIfAny(json, "job", run.Job);
        WriteIfAny(json, "job_as_written", run.JobAsWritten?.Invoke());
        WriteIfAny(json, "job_file", run.JobFile);
        WriteIfAny(json, "job_folder", run.JobFolder);
        WriteHashes(json, "inputs", run.Inputs);
        WriteHashes(json, "built_in_products", run.BuiltInProducts);
        json.WriteEndObject();
    }

    private static void WriteHashes(Utf8JsonWriter json, string name, IEnumerable<KeyValuePair<string, string>> hashes)
    {
        json.WriteStartObject(name);
        foreach ((string hashed, string hash) in hashes)
        {
            json.WriteString(hashed, hash);
        }

        json.WriteEndObject();
    }

    private static void WriteEstimate(Utf8JsonWriter json, Estimate estimate)
    {
        json.WriteNumber("estimate", Rounding.WithoutNegativeZero(estimate.Value));
        json.WriteNumber("standard_error", estimate.StandardError);
    }

    private static void WriteIfAny(Utf8JsonWriter json, string name, object? value)
    {
        if (value is not null)
        {
            json.WritePropertyName(name);
            WriteValue(json, value);
        }
    }

    private static void WriteValue(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case bool truth:
                json.WriteBooleanValue(truth);
                break;
            case long whole:
                json.WriteNumberValue(whole);
                break;
            case double number:
                json.WriteNumberValue(Rounding.WithoutNegativeZero(number));
                break;
            case JsonNode node:
                node.WriteTo(json);
                break;
            case Estimate estimate:
                json.WriteStartObject();
                WriteEstimate(json, estimate);
                json.WriteEndObject();
                break;
            case IReadOnlyDictionary<string, object> map:
                json.WriteStartObject();
                foreach ((string key, object item) in map)
                {
                    WriteIfAny(json, key, item);
                }

                json.WriteEndObject();
                break;
            default:
                json.WriteStartArray();
                foreach (object? item in (IEnumerable<object?>)value)
                {
                    WriteValue(json, item);
                }

                json.WriteEndArray();
                break;
        }
    }
}
