using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Learning.Levels;

/// <summary>How often each publisher posts, judged by the dates of some statuses. It needs no history.</summary>
internal sealed class PostingRates
{
    private const double SecondsPerDay = 24 * 3600;

    // A publisher is quiet from a third of the usual rate, and fully so at a hundredth.
    private const double QuietFromLog10 = 0.5;
    private const double FullyQuietLog10 = 2;

    // The old items of a quiet feed are no news.
    private const double DaysThatHalve = 30;

    private readonly Dictionary<(long Source, string Author), double> perDay = [];

    /// <summary>The rate of the publisher of the median status.</summary>
    private readonly double usualPerDay;

    private readonly long newestDate;

    public PostingRates(IReadOnlyCollection<StatusEntry> entries, DateTimeOffset now)
    {
        if (entries.Count == 0)
        {
            return;
        }

        newestDate = Math.Min(now.ToUnixTimeSeconds(), entries.Max(entry => entry.CreatedAt));
        foreach (var statuses in entries.GroupBy(PublisherOf, entry => entry.CreatedAt))
        {
            var days = (statuses.Max() - statuses.Min()) / SecondsPerDay;
            perDay[statuses.Key] = statuses.Count() / (days + 1);
        }

        usualPerDay = entries.Select(PerDay).Order().ElementAt(entries.Count / 2);
    }

    public double PerDay(StatusEntry entry) => perDay[PublisherOf(entry)];

    /// <summary>From 0 to 1: how much quieter than usual the entry's publisher is, less for an old entry.</summary>
    public double QuietnessOf(StatusEntry entry)
    {
        var timesQuieter = Math.Log10(usualPerDay / PerDay(entry));
        var quietness = (timesQuieter - QuietFromLog10) / (FullyQuietLog10 - QuietFromLog10);
        var days = Math.Max(0, newestDate - entry.CreatedAt) / SecondsPerDay;
        return Math.Clamp(quietness, 0, 1) / (1 + (days / DaysThatHalve));
    }

    /// <summary>An article's publisher is its feed, and a post's is its author.</summary>
    public static bool IsPublishedBySource(StatusEntry entry) => entry.IsTitled && entry.Source != SourceHash.None;

    private static (long Source, string Author) PublisherOf(StatusEntry entry) =>
        (entry.Source, IsPublishedBySource(entry) ? "" : entry.Author);
}
