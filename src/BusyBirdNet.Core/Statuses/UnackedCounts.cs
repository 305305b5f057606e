namespace BusyBirdNet.Core.Statuses;

public readonly record struct LevelCount(int Level, int Count, long ReadingSeconds);

/// <param name="Levels">Each level that has an unacked status, highest first.</param>
public sealed record UnackedCounts(IReadOnlyList<LevelCount> Levels)
{
    public static UnackedCounts None { get; } = new([]);

    public int Total { get; } = Levels.Sum(level => level.Count);

    public static UnackedCounts Sum(IEnumerable<LevelCount> parts) =>
        new([
            .. parts
                .GroupBy(
                    part => part.Level,
                    (level, same) =>
                        new LevelCount(level, same.Sum(part => part.Count), same.Sum(part => part.ReadingSeconds))
                )
                .OrderByDescending(part => part.Level),
        ]);

    public int At(int level) => Levels.FirstOrDefault(part => part.Level == level).Count;

    /// <summary>The level and all above it, taken together.</summary>
    public LevelCount From(int level) =>
        Levels
            .Where(part => part.Level >= level)
            .Aggregate(new LevelCount(level, 0, 0), (sum, part) =>
                new LevelCount(level, sum.Count + part.Count, sum.ReadingSeconds + part.ReadingSeconds)
            );
}
