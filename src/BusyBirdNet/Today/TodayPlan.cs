namespace BusyBirdNet.Today;

/// <summary>The stories that were picked to fill some minutes of reading, the best first.</summary>
/// <param name="Picks">The sequence number of the status that leads each story.</param>
internal sealed record TodayPlan(IReadOnlyList<long> Picks, DateTimeOffset MadeAt)
{
    public const int DefaultMinutes = 15;
    public const int MaxMinutes = 120;

    /// <summary>What the dashboard offers.</summary>
    public static IReadOnlyList<int> UsualMinutes { get; } = [5, DefaultMinutes, 30];
}
