namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// Which statuses to ack: those in <paramref name="Ids"/>, and those from <paramref name="MaxId"/> down. With neither,
/// all are acked. Each other property narrows that.
/// </summary>
public sealed record AckRequest(IReadOnlyList<string>? Ids = null, string? MaxId = null, int MinLevel = int.MinValue)
{
    /// <summary>Only the statuses of the source with this <see cref="SourceHash"/>.</summary>
    public long? Source { get; init; }

    /// <summary>Only the statuses dated before this time.</summary>
    public DateTimeOffset? Before { get; init; }

    /// <summary>Only the statuses with these sequence numbers, such as those that a search found.</summary>
    public IReadOnlySet<long>? Among { get; init; }

    /// <summary>The timeline's unacked statuses that have the request's level, source and date.</summary>
    public StatusQuery ToQuery(int timelineId) =>
        new(timelineId)
        {
            AckState = AckState.Unacked,
            MinLevel = MinLevel,
            Source = Source,
            ByDate = true,
            From = Before is { } before ? StatusEntry.DateBoundary(before) : null,
        };

    internal bool Admits(StatusEntry entry)
    {
        var isOfSource = Source is null || entry.Source == Source;
        var isOldEnough = Before is null || entry.CreatedAt < Before.Value.ToUnixTimeSeconds();
        var isAmong = Among is null || Among.Contains(entry.Sequence);
        return entry.Level >= MinLevel && isOfSource && isOldEnough && isAmong;
    }
}
