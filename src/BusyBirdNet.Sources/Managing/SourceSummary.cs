using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Sources.Managing;

/// <summary>A source with figures about the statuses that it has in its timeline.</summary>
/// <param name="PerWeek">How many statuses it has published a week of late.</param>
/// <param name="Newest">The date of its newest status.</param>
/// <param name="MeasuredAt">When <paramref name="PerWeek"/> and <paramref name="Newest"/> were read.</param>
public sealed record SourceSummary(
    Source Source,
    SourceTotals Totals,
    double PerWeek,
    DateTimeOffset? Newest,
    DateTimeOffset MeasuredAt
)
{
    public const int SilentAfterDays = 90;
    public const int NoisyPerWeek = 50;

    /// <summary>The share of its stored statuses that the reader opened, from 0 to 1; null if it has none.</summary>
    public double? ShareOpened => Totals.Stored == 0 ? null : (double)Totals.Opened / Totals.Stored;

    /// <summary>It is polled and answers, but has nothing recent.</summary>
    public bool IsSilent => IsAnswering && !HasRecentStatus;

    public bool IsNoisy => PerWeek >= NoisyPerWeek;

    private bool IsAnswering => Source is { Settings.Paused: false, Health: { Error: null, LastSuccess: not null } };

    private bool HasRecentStatus => Newest > MeasuredAt.AddDays(-SilentAfterDays);
}
