namespace BusyBirdNet.Core.Statuses;

/// <summary>How many statuses a level has, and how long they take to read.</summary>
public readonly record struct LevelCount(int Level, int Count, long ReadingSeconds);

/// <summary>How many statuses are unacked, level by level.</summary>
/// <param name="Levels">Each level that has an unacked status, highest first.</param>
public sealed record UnackedCounts(IReadOnlyList<LevelCount> Levels)
{
    public static UnackedCounts None { get; } = new([]);

    public int Total { get; } = Levels.Sum(level => level.Count);

    /// <summary>Adds up the parts that have the same level.</summary>
    public static UnackedCounts Sum(IEnumerable<LevelCount> parts)
    {
        var totals = parts.GroupBy(part => part.Level, AddUp).OrderByDescending(total => total.Level);
        return new UnackedCounts([.. totals]);
    }

    public int At(int level) => Levels.FirstOrDefault(part => part.Level == level).Count;

    /// <summary>The level and all above it, taken together.</summary>
    public LevelCount From(int level) => AddUp(level, Levels.Where(part => part.Level >= level));

    private static LevelCount AddUp(int level, IEnumerable<LevelCount> parts)
    {
        var count = 0;
        var readingSeconds = 0L;
        foreach (var part in parts)
        {
            count += part.Count;
            readingSeconds += part.ReadingSeconds;
        }

        return new LevelCount(level, count, readingSeconds);
    }
}
