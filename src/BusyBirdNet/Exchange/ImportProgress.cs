using BusyBirdNet.Text;

namespace BusyBirdNet.Exchange;

/// <summary>Adds up the parts of one import. Another thread may ask how far it has got.</summary>
internal sealed class ImportProgress
{
    private const int MaxProblemsOfLaterParts = 1_000;
    private const string MoreProblems = "There is more to look at than can be listed here.";

    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(1);

    private volatile State state = new(new ImportResult(0), AddedInPart: 0, Share: null);

    /// <summary>What the finished parts have added.</summary>
    public ImportResult Total => state.Total;

    /// <summary>False while the file is still being read.</summary>
    public bool HasStarted { get; private set; }

    /// <summary>The number of new statuses and sources so far.</summary>
    public int Added
    {
        get
        {
            var now = state;
            return now.Total.Count + (now.Total.Statuses ?? 0) + now.AddedInPart;
        }
    }

    /// <summary>Calls back every second until the import ends, and returns its result.</summary>
    public static async Task<ImportResult> WatchAsync(Task<ImportResult> import, TimeProvider clock, Action tick)
    {
        while (await Task.WhenAny(import, Task.Delay(TickInterval, clock)) != import)
        {
            tick();
        }

        return await import;
    }

    public static string Percent(double share) => $"{(int)Math.Clamp(share * 100, 0, 100)}%";

    public void StartPart() => HasStarted = true;

    /// <summary>Records how far a part has got whose entries are added one by one.</summary>
    public void Advance(int added, double share) => state = state with { AddedInPart = added, Share = share };

    public void FinishPart(FilePart part, ImportResult result)
    {
        var total = Total.Plus(result) with { Problems = JoinProblems([.. part.Problems, .. result.Problems ?? []]) };
        state = new State(total, AddedInPart: 0, part.Progress);
    }

    /// <summary>As in "Importing… 40%, 12,000 added".</summary>
    public string Describe()
    {
        var percent = state.Share is { } share ? Percent(share) : null;
        var added = Added > 0 ? $"{Wording.Number(Added)} added" : null;
        string?[] facts = [percent, added];
        return $"Importing… {string.Join(", ", facts.OfType<string>())}".TrimEnd();
    }

    /// <summary>
    /// Each part may say the same of the file, and a large file may have something to say of every line.
    /// </summary>
    private IReadOnlyList<string> JoinProblems(IReadOnlyList<string> latest)
    {
        var earlier = Total.Problems ?? [];
        var isFull = earlier.Count >= MaxProblemsOfLaterParts && latest.Count > 0;
        return [.. earlier.Union(isFull ? [MoreProblems] : latest)];
    }

    /// <param name="Share">How much of the file is done, if that is known.</param>
    private sealed record State(ImportResult Total, int AddedInPart, double? Share);
}
