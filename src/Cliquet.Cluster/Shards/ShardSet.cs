namespace Cliquet.Cluster.Shards;

/// <summary>Checks that some files are all the shards of one job, each once.</summary>
internal static class ShardSet
{
    private const int MostListed = 20;

    /// <summary>The files in the order of their shards. They may come from an earlier release, if all from the same one.</summary>
    public static (string Name, Shard Shard)[] InOrder(IReadOnlyList<(string Name, Shard Shard)> files)
    {
        if (files.FirstOrDefault(file => file.Shard.Number is null).Name is { } piece)
        {
            throw new InputException($"`{piece}` is a piece of a checkpoint, not a shard. Run its job again with the same --checkpoint.");
        }

        // The odd one out is the one to name, wherever it stands.
        (string usualName, Shard usual) = files.GroupBy(file => (file.Shard.Version, file.Shard.Job, file.Shard.Number!.Value.Count))
            .MaxBy(group => group.Count())!.First();
        int count = usual.Number!.Value.Count;
        Dictionary<int, (string Name, Shard Shard)> byIndex = [];
        foreach ((string name, Shard shard) in files)
        {
            ShardNumber number = shard.Number!.Value;
            RefuseOtherVersion(name, shard, usual.Version);
            if (shard.Job != usual.Job)
            {
                throw new InputException($"`{name}` is a shard of another job than `{usualName}`: the command, a setting or an input file differs.");
            }

            if (number.Count != count)
            {
                throw new InputException($"`{name}` is shard {number}, but `{usualName}` is one of {count}.");
            }

            if (!byIndex.TryAdd(number.Index, (name, shard)))
            {
                throw new InputException($"shard {number} is repeated: in `{byIndex[number.Index].Name}` and in `{name}`.");
            }
        }

        ShardNumber[] missing = [.. Enumerable.Range(1, count).Where(index => !byIndex.ContainsKey(index))
            .Select(index => new ShardNumber(index, count))];
        return missing switch
        {
            [] => [.. byIndex.OrderBy(file => file.Key).Select(file => file.Value)],
            [var only] => throw new InputException($"shard {only} is missing."),
            _ => throw new InputException(
                $"{Wording.Count(missing.Length)} shards are missing: {string.Join(", ", missing.Take(MostListed))}"
                + (missing.Length > MostListed ? ", …" : ".")),
        };
    }

    public static void RefuseOtherVersion(string name, Shard shard, string version)
    {
        if (shard.Version != version)
        {
            throw new InputException(
                $"`{name}` was written by Cliquet {Wording.Quote(shard.Version)}, and the rest of the run by {Wording.Quote(version)}. "
                + "Versions may differ in their numbers.");
        }
    }
}
