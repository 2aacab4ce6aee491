namespace Cliquet.Files.Jobs;

/// <summary>The JSON Schema from which editors complete and check job files.</summary>
internal static class JobSchema
{
    /// <summary>What a copy beside a job is called.</summary>
    public const string FileName = "job.schema.json";

    public static string Text()
    {
        using var reader = new StreamReader(typeof(JobSchema).Assembly.GetManifestResourceStream(FileName)!);
        return reader.ReadToEnd();
    }
}
