using System.Text;
using Cliquet.Cluster;
using Cliquet.Cluster.Shards;
using Cliquet.Reports;
using Cliquet.Simulation.Sharing;
using CsCheck;

namespace Cliquet.Cli.Tests.Sharing;

public sealed class ShardTests : IDisposable
{
    private const string Small = "value solved.yaml --set parameters.floor=1 --set simulation.paths=64";

    private readonly TemporaryFolder folder = SharedJobs.NewFolder();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(SharedJobs.Contract, 3)]
    [InlineData(SharedJobs.Fund, 3)]
    [InlineData(SharedJobs.LifeShocks, 2)]
    [InlineData(SharedJobs.Sweep, 7)]
    [InlineData("value book.yaml --greeks --by policy --set simulation.generator=philox", 3)]
    [InlineData("value contract.yaml --set surrender.method=lattice --set parameters.term=3", 2)]
    [InlineData("value solved.yaml", 2)]
    [InlineData("stress solved.yaml", 2)]
    [InlineData("value solved-book.yaml --by policy", 2)]
    [InlineData("stress solved-book.yaml --shock market.curve.shift=-0.5%", 2)]
    [InlineData("value solved.yaml --set market.equity.volatility=0", 2)]
    public void Shards_merge_in_any_order_and_in_another_folder_to_the_bytes_of_a_local_run(string job, int count)
    {
        using var elsewhere = new TemporaryFolder();
        string[] names = [.. Enumerable.Range(1, count).Reverse().Select(index => $"{index}.json")];
        foreach (string name in names)
        {
            Assert.Empty(Outcome.Of($"{job} --shard {name[..^5]}/{count} --threads {name[..^5]} --output {name}", folder).Succeeded().Output);
            File.Move(folder.PathOf(name), elsewhere.PathOf(name));
        }

        Outcome merged = Outcome.Of($"merge {string.Join(' ', names)} --format json", elsewhere).Succeeded();
        Assert.Equal(SharedJobs.Local(job, folder), merged.Output);

        // Only the choice of policies for a life shock leaves work to the merge.
        Assert.Equal(job == SharedJobs.LifeShocks, merged.Error.Contains("more parts here", StringComparison.Ordinal));
    }

    [Fact]
    public void A_merged_file_is_the_one_that_a_local_run_writes()
    {
        Shards(Small, "a", 2);
        Directory.CreateDirectory(folder.PathOf("out"));
        Outcome.Of("merge a*.json --output out/merged.json", folder).Succeeded();
        Outcome.Of($"{Small} --output out/local.json", folder).Succeeded();
        Assert.Equal(File.ReadAllText(folder.PathOf("out/local.json")), File.ReadAllText(folder.PathOf("out/merged.json")));
    }

    [Fact]
    public void The_manual_s_Slurm_job_runs()
    {
        string book = File.ReadAllText(folder.PathOf("book.yaml")).Replace("8192", "64");
        folder.Write("book.yaml", book + "\nstress: { shocks: { low: { market.curve.shift: -1% } } }");
        for (int task = 1; task <= 20; task++)
        {
            Outcome.Of(SharedJobs.InManual("stress book.yaml").Replace("$SLURM_CPUS_PER_TASK", "1")
                .Replace("$SLURM_ARRAY_TASK_ID", $"{task}"), folder).Succeeded();
        }

        Assert.Equal(Outcome.Of("stress book.yaml", folder).Output, Outcome.Of(SharedJobs.InManual("merge shard-*"), folder).Succeeded().Output);
    }

    [Fact]
    public void Merge_names_the_shard_that_is_wrong()
    {
        Shards(Small, "a", 3);
        Shards($"{Small} --set simulation.seed=2", "seed", 3);
        Shards(Small, "two", 2);
        File.AppendAllText(folder.PathOf("savings.cliquet"), "\nresult more = 1");
        Shards(Small, "input", 3);
        string text = File.ReadAllText(folder.PathOf("a2.json"));
        int digit = text.LastIndexOf("\n        \"", StringComparison.Ordinal) + 12;
        folder.Write("copy.json", text);
        folder.Write("windows.json", "\uFEFF" + text.ReplaceLineEndings("\r\n"));
        folder.Write("cut.json", text[..^40]);
        folder.Write("altered.json", text[..digit] + (text[digit] == 'A' ? 'B' : 'A') + text[(digit + 1)..]);
        folder.Write("renumbered.json", text.Replace("2/3", "3/3"));
        folder.Write("future.json", text.Replace("\"format_version\": 1", "\"format_version\": 2"));
        folder.Write("results.json", SharedJobs.Local(Small, folder));
        Rewrite("a2.json", "old.json", shard => shard with { Version = "0.0.1" });

        Outcome Merge(string files) => Outcome.Of($"merge {files}", folder);
        Merge("a1.json windows.json a3.json").Succeeded();
        Merge("a1.json a3.json").IsRefusal("shard 2/3 is missing");
        Merge("a2.json").IsRefusal("2 shards are missing: 1/3, 3/3");
        Merge("a1.json a2.json a3.json copy.json").IsRefusal("shard 2/3 is repeated", "`a2.json`", "`copy.json`");
        Merge("a1.json cut.json a3.json").IsRefusal("`cut.json` is truncated");
        Merge("a1.json altered.json a3.json").IsRefusal("`altered.json` has been altered");
        Merge("a1.json a2.json renumbered.json").IsRefusal("`renumbered.json` has been altered");
        Merge("seed1.json a2.json a3.json").IsRefusal("`seed1.json` is a shard of another job");
        Merge("a1.json input2.json a3.json").IsRefusal("`input2.json` is a shard of another job");
        Merge("a1.json two2.json a3.json").IsRefusal("`two2.json` is shard 2/2");
        Merge("a1.json old.json a3.json").IsRefusal("`old.json` was written by Cliquet `0.0.1`");
        Merge("a1.json future.json a3.json").IsRefusal("`future.json` has format_version 2");
        Merge("a1.json results.json").IsRefusal("`results.json` is not a shard");
        Merge("a1.json a2.json a3.json --output a2.json").IsRefusal("`a2.json` is an input");
    }

    [Fact]
    public void A_shard_with_bytes_changed_is_refused_or_gives_the_same_results()
    {
        Shards(Small, "a", 1);
        byte[] whole = File.ReadAllBytes(folder.PathOf("a1.json"));
        static string Content(Shard shard) => Convert.ToHexString(PartBytes.Of(writer => shard.Write(writer.BaseStream)));
        string expected = Content(Shard.Read("a", whole));
        var random = new Random(7);
        for (int trial = 0; trial < 2000; trial++)
        {
            int at = random.Next(trial % 2 == 0 ? 300 : whole.Length), cut = Math.Min(at + random.Next(3), whole.Length);
            byte[] changed = [.. whole[..at], .. random.GetItems<byte>([.. "{}[]\",:-09nA= \\"u8, 0xFF], random.Next(3)), .. whole[cut..]];
            Exception fault = Record.Exception(() => Assert.Equal(expected, Content(Shard.Read("a", changed))));
            Assert.True(fault is null or InputException, $"{fault}\n{Encoding.UTF8.GetString(changed)}");
        }
    }

    [Theory]
    [InlineData("init --output made.yaml", "not a command whose work can be shared")]
    [InlineData("value solved.yaml --output made.json", "not a command whose work can be shared")]
    [InlineData("value solved.yaml --checkpoint made", "not a command whose work can be shared")]
    [InlineData("value contract.yaml", "`contract.yaml` was not supplied")]
    [InlineData("value solved.yaml --greeks", "the inputs of another job")]
    public void The_command_in_a_shard_can_neither_read_nor_write_a_file(string command, string expected)
    {
        Shards(Small, "a", 1);
        Rewrite("a1.json", "b.json", shard =>
            shard with { Inputs = (JobPackage.Unpack(shard.Inputs) with { Arguments = command.Split(' ') }).Pack() });
        Outcome.Of("merge b.json", folder).IsRefusal("b.json", expected);
        Assert.Empty(Directory.GetFileSystemEntries(folder.FullName, "made*"));
    }

    [Fact]
    public void Contents_that_do_not_fit_are_refused_even_with_a_good_checksum()
    {
        Shards(Small, "a", 1);
        Rewrite("a1.json", "parts.json", shard =>
            shard with { Pieces = [.. shard.Pieces.Select(piece => piece with { Parts = [.. piece.Parts.Select(part => part[1..])] })] });
        Rewrite("a1.json", "inputs.json", shard => shard with { Inputs = shard.Inputs[5..] });
        Outcome.Of("merge parts.json", folder).IsRefusal("do not fit this job");
        Outcome.Of("merge inputs.json", folder).IsRefusal("inputs.json", "damaged");
    }

    [Theory]
    [InlineData("--shard 0/2 -o a.json", "--shard takes I/N")]
    [InlineData("--shard 3/2 -o a.json", "--shard takes I/N")]
    [InlineData("--shard 1/10001 -o a.json", "at most 10,000")]
    [InlineData("--shard 1/2", "needs --output FILE.json")]
    [InlineData("--shard 1/2 -o a.csv", "needs --output FILE.json")]
    [InlineData("--shard 1/2 -o a.json --checkpoint kept", "does not go with --checkpoint")]
    [InlineData("--shard 1/2 -o a.json --set simulation.tolerance=0.1", "Give `paths` in its place")]
    [InlineData("--checkpoint solved.yaml", "--checkpoint takes a folder")]
    [InlineData("--cluster 6379", "redis://HOST:PORT")]
    public void A_run_that_cannot_be_shared_out_is_refused(string options, string expected) =>
        Outcome.Of($"{Small} {options}", folder).IsRefusal(expected);

    [Fact]
    public void A_checkpoint_goes_on_from_what_is_left_of_it()
    {
        string expected = SharedJobs.Local(SharedJobs.LifeShocks, folder);
        Outcome Run(string options = "") => Outcome.Of($"{SharedJobs.LifeShocks} --checkpoint kept --format json {options}", folder);
        Assert.Equal(expected, Run("--threads 1").Succeeded().Output);

        string[] files = [.. Directory.GetFiles(folder.PathOf("kept")).Order(StringComparer.Ordinal)];
        Array.ForEach([files[0], files[^1]], File.Delete);
        File.WriteAllBytes(files[1], File.ReadAllBytes(files[1])[..200]);
        DateTime written = File.GetLastWriteTimeUtc(files[files.Length / 2]);
        Outcome resumed = Run("--threads 3").Succeeded();
        Assert.Equal(expected, resumed.Output);
        Assert.Contains("Going on from", resumed.Error);
        Assert.Contains($"{Path.GetFileName(files[1])}` is damaged", resumed.Error);
        Assert.Equal(written, File.GetLastWriteTimeUtc(files[files.Length / 2]));

        Run("--set simulation.seed=2").IsRefusal("the checkpoint `kept` is of another job");
        Outcome.Of($"merge kept/{Path.GetFileName(files[2])}", folder).IsRefusal("a piece of a checkpoint");
    }

    [Fact]
    public void Shards_and_queues_hand_out_every_part_once() => Gen.Select(Gen.Int[1, 256].Array[0, 6], Gen.Int[1, 300]).Seeded(
        drawn =>
        {
            (int[] sizes, int count) = drawn;
            static IEnumerable<(int, int)> Parts(IEnumerable<Piece> pieces) =>
                pieces.SelectMany(piece => Enumerable.Range(piece.First, piece.Count).Select(part => (piece.Stage, part)));
            Piece[] all = [.. sizes.Select((size, stage) => new Piece(stage, stage, size))];
            Piece[][] shards = [.. Enumerable.Range(1, count).Select(index => new ShardNumber(index, count).Of(all))];
            Assert.Equal(Parts(all), shards.SelectMany(Parts));
            Assert.InRange(shards.Max(shard => Parts(shard).Count()) - shards.Min(shard => Parts(shard).Count()), 0, 1);

            var queue = new PieceQueue(all);
            Assert.Equal(Parts(all), Parts(Enumerable.InfiniteSequence(0, 1).Select(turn => queue.Take(1 + (turn % 4), count))
                .TakeWhile(piece => piece is not null).Cast<Piece>()));
        });

    private void Shards(string job, string prefix, int count)
    {
        for (int index = 1; index <= count; index++)
        {
            Outcome.Of($"{job} --shard {index}/{count} --output {prefix}{index}.json", folder).Succeeded();
        }
    }

    private void Rewrite(string from, string to, Func<Shard, Shard> change) =>
        new OutputFile(to, folder.FullName).Write(change(Shard.Read(from, File.ReadAllBytes(folder.PathOf(from)))).Write);
}
