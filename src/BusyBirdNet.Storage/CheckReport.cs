namespace BusyBirdNet.Storage;

/// <summary>What <see cref="LiteStore.Check"/> found.</summary>
/// <param name="Statuses">How many statuses are undamaged.</param>
/// <param name="Lost">How many statuses are known of, but cannot be read.</param>
/// <param name="Problems">A sentence each; none if the store is sound.</param>
/// <param name="UsedBytes">About what a compaction would leave of <paramref name="FileBytes"/>.</param>
public sealed record CheckReport(int Statuses, int Lost, IReadOnlyList<string> Problems, long FileBytes, long UsedBytes)
{
    /// <summary>How many of the problems are a damaged body, which a server can work around and repair.</summary>
    public int ChecksumFailures { get; init; }
}
