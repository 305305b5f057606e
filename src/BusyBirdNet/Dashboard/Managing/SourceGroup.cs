using BusyBirdNet.Sources.Managing;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>The sources that one of the buttons above the table shows.</summary>
/// <param name="Key">The value of <c>show</c> in the page's address.</param>
internal sealed record SourceGroup(string Key, string Label, string Hint, Func<SourceSummary, bool> Contains)
{
    public static SourceGroup Everything { get; } = new("all", "All", "", _ => true);

    public static IReadOnlyList<SourceGroup> All { get; } =
    [
        Everything,
        new("failing", "Failing", "Their last check failed.", row => row.Source.IsFailing),
        new(
            "silent",
            "Silent",
            $"They answer, but have no item from the last {SourceSummary.SilentAfterDays} days.",
            row => row.IsSilent
        ),
        new("noisy", "Noisy", $"They bring {SourceSummary.NoisyPerWeek} items a week or more.", row => row.IsNoisy),
        new("paused", "Paused", "They are checked only when you refresh them.", row => row.Source.Settings.Paused),
    ];
}
