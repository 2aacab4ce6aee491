using System.Text;
using Cliquet.Files;
using Cliquet.Files.Jobs;
using Cliquet.Files.Tabular;
using Cliquet.Products;

namespace Cliquet.Workbench;

/// <summary>
/// The job that the workbench was started with and the files that a draft may name: that job's own, and uploads. They are held in
/// memory as one flat folder, so no request can reach the disk.
/// </summary>
internal sealed class Workspace
{
    public const string JobName = "job.yaml";
    public const long LargestUpload = InputFiles.LargestData;
    private const long MostUploaded = 4 * LargestUpload;
    private const int MostFiles = 256;
    private const int LongestName = 100;

    private readonly Lock gate = new();
    private readonly Dictionary<string, byte[]> contents = [];
    private readonly string? ownProduct;
    private readonly long ownBytes;
    private InputFiles files;
    private InputFile? lastProduct;
    private MapSetting? lastJob;

    /// <summary>Starts from a job that has been read, and so has named all its files.</summary>
    public Workspace(JobReading reading)
    {
        JobSettings settings = reading.Settings;
        Dictionary<string, string> names = [];
        foreach ((string path, InputFile file) in reading.Inputs.Where(input => input.Value != settings.Source))
        {
            string name = FlatName(path);
            while (!contents.TryAdd(name, file.Bytes))
            {
                name = "_" + name;
            }

            names[settings.Files.Locate(path, settings.Folder)] = name;
        }

        Setting Renamed(Setting setting) => setting switch
        {
            MapSetting map => map with { Entries = [.. map.Entries.Select(entry => entry with { Value = Renamed(entry.Value) })] },
            ScalarSetting { Text: { } text } scalar when !string.IsNullOrWhiteSpace(text) && !text.Contains('\0', StringComparison.Ordinal)
                && names.TryGetValue(settings.Files.Locate(text, scalar.Folder), out string? name) => scalar with { Text = InPlaceOf(text, name) },
            _ => setting,
        };

        string rewritten = JobText.Write((MapSetting)Renamed(settings.Root));
        string? written = settings.Source is { } source ? TextDecoding.Decode(source.Name, source.Bytes).ReplaceLineEndings("\n") : null;
        FirstJob = written is not null && JobText.Write(JobText.Parse(written).Root) == rewritten ? written : rewritten;
        ownProduct = (JobText.Find(JobText.Parse(FirstJob).Root, "product") as ScalarSetting)?.Text;
        (files, ownBytes) = (new InputFiles(contents), contents.Values.Sum(bytes => bytes.LongLength));
    }

    public string FirstJob { get; }

    /// <summary>What can be picked.</summary>
    public IEnumerable<string> Products => ownProduct is null ? Product.BuiltInNames : Product.BuiltInNames.Union([ownProduct]);

    /// <summary>The job that <c>init</c> writes for a built-in product.</summary>
    public static JobSettings Template(string product) => JobText.Parse(JobTemplate.For(Product.BuiltIn(product), product));

    /// <summary>Keeps a file, in the place of any of that name, and gives the name by which a job finds it.</summary>
    public string Upload(string name, byte[] bytes)
    {
        name = FlatName(name);
        lock (gate)
        {
            if (bytes.Length == 0)
            {
                throw new InputException($"`{name}` is empty.");
            }

            long[] otherSizes = [.. contents.Where(file => file.Key != name).Select(file => file.Value.LongLength)];
            if (otherSizes.Length >= MostFiles || otherSizes.Sum() + bytes.Length > ownBytes + MostUploaded)
            {
                throw new InputException(
                    $"the workbench holds up to {MostFiles} files, and {MostUploaded / InputFiles.Megabyte} MB of uploads. Start it again to make room.");
            }

            contents[name] = bytes;
            files = new InputFiles(contents);
            return name;
        }
    }

    /// <summary>Applies a draft's pick and changes.</summary>
    public WorkingJob Open(Draft draft)
    {
        string text = draft.Changes.Aggregate(draft.Pick is null ? draft.Job : Picked(draft.Pick, draft.Job), JobText.Set);
        lock (gate)
        {
            InputFiles supplied = files;
            if (draft.Product is { } edited)
            {
                byte[] bytes = Encoding.UTF8.GetBytes(edited.Text);
                string name = FlatName(edited.Name);
                lastProduct = lastProduct?.Name == name && lastProduct.Bytes.AsSpan().SequenceEqual(bytes) ? lastProduct : new InputFile(name, bytes);
                supplied = supplied.With(lastProduct);
            }

            // A fitted curve or model is recognised by its very settings, so a section that has not changed is kept.
            var settings = JobSettings.Load(supplied.With(new InputFile(JobName, Encoding.UTF8.GetBytes(text))), JobName);
            SettingEntry Kept(SettingEntry entry) => lastJob?.Find(entry.Key) is { } last && Outline(last).SequenceEqual(Outline(entry)) ? last : entry;
            lastJob = settings.Root with { Entries = [.. settings.Root.Entries.Select(Kept)] };
            return new WorkingJob(text, settings with { Root = lastJob });
        }
    }

    // Without its folder, a product file that has no extension would be taken for a built-in name.
    private static string InPlaceOf(string path, string name) => ProductSection.IsPath(path) && !ProductSection.IsPath(name) ? "./" + name : name;

    private static IEnumerable<object?> Outline(SettingEntry section) => JobText.Entries(section.Value).Select(each => each.Entry).Prepend(section)
        .SelectMany(entry => new object?[] { entry.Key, entry.KeyPlace, entry.Value is MapSetting ? null : entry.Value });

    private static string FlatName(string path)
    {
        string name = string.Concat(path[(path.LastIndexOfAny(['/', '\\']) + 1)..].Select(c => char.IsLetterOrDigit(c) || c is '.' or '-' ? c : '_'));
        name = name[Math.Max(name.Length - LongestName, 0)..];
        return name.Trim('.').Length == 0 || name.Equals(JobName, StringComparison.OrdinalIgnoreCase) ? "_" + name : name;
    }

    // The market, the simulation and the tables that fit stay. The template's stand-ins fill what the product needs besides.
    private string Picked(string product, string text)
    {
        if (product == ownProduct)
        {
            return FirstJob;
        }

        MapSetting template = Template(product).Root, current = JobText.Parse(text).Root;
        JobSettings job = JobText.Parse($"product: {product}\nparameters: {{}}");
        bool isImported = JobText.Find(current, "market.scenarios") is not null;
        IEnumerable<string> tables = Product.BuiltIn(product).TableNames.Select(name => $"tables.{name}");
        foreach (string key in tables.Concat(["market", "simulation"]))
        {
            Setting? value = JobText.Find(current, key) ?? JobText.Find(template, key);
            job = value is null ? job : job with { Root = Overrides.Apply(job.Root, key, value) };
        }

        foreach (string key in isImported ? [] : new[] { "market.equity.volatility", "market.equity.drift" })
        {
            job = JobText.Find(job.Root, key) is null ? job with { Root = Overrides.Apply(job.Root, key, JobText.Find(template, key)!) } : job;
        }

        return JobText.Write(job.Root);
    }
}
