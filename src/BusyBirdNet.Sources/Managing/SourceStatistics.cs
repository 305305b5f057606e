using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Sources.Managing;

/// <summary>
/// Summarises every source. The store is asked about a source again only when its counts have changed or its figures
/// have aged, so a page can call this after each change.
/// </summary>
public sealed class SourceStatistics(
    SourceCatalog catalog,
    IStatusStore store,
    ISourceCounts counts,
    TimeProvider clock
)
{
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);
    private static readonly TimeSpan RateWindow = 4 * Week;
    private static readonly TimeSpan MinRateWindow = TimeSpan.FromDays(1);
    private static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(1);

    private readonly Lock sync = new();
    private Dictionary<string, SourceSummary> latest = [];

    /// <summary>In the catalog's order. A source of which nothing has changed gets an equal summary.</summary>
    public IReadOnlyList<SourceSummary> Summarize()
    {
        lock (sync)
        {
            var now = clock.GetUtcNow();
            var sources = catalog.All;
            var totals = sources.Select(source => source.TimelineId).Distinct().ToDictionary(id => id, counts.Totals);
            latest = sources.ToDictionary(
                source => source.Id,
                source => Update(source, totals[source.TimelineId], now)
            );
            return [.. sources.Select(source => latest[source.Id])];
        }
    }

    private static DateTimeOffset DateOf(StatusEntry entry) => DateTimeOffset.FromUnixTimeSeconds(entry.CreatedAt);

    private SourceSummary Update(
        Source source,
        IReadOnlyDictionary<long, SourceTotals> timelineTotals,
        DateTimeOffset now
    )
    {
        var known = latest.GetValueOrDefault(source.Id);
        var totals = timelineTotals.GetValueOrDefault(source.Hash);
        if (known is null || known.Totals != totals || (now - known.MeasuredAt).Duration() >= MaxAge)
        {
            return Measure(source, totals, now);
        }

        return ReferenceEquals(known.Source, source) ? known : known with { Source = source };
    }

    private SourceSummary Measure(Source source, SourceTotals totals, DateTimeOffset now)
    {
        var query = new StatusQuery(source.TimelineId) { Source = source.Hash, ByDate = true };
        if (totals.Stored == 0 || store.List(query, 1) is not [var newest])
        {
            return new SourceSummary(source, totals, PerWeek: 0, Newest: null, now);
        }

        return new SourceSummary(source, totals, CountPerWeek(query, now), DateOf(newest), now);
    }

    private double CountPerWeek(StatusQuery query, DateTimeOffset now)
    {
        var windowStart = now - RateWindow;
        var count = store.Count(query, before: StatusEntry.DateBoundary(windowStart));
        var overWindow = count / (RateWindow / Week);
        if (store.List(query with { Reversed = true }, 1) is not [var oldest] || DateOf(oldest) <= windowStart)
        {
            return overWindow;
        }

        // A busy feed that was just added reaches back only hours or days, so its rate is that since its oldest status.
        var weeks = Math.Max((now - DateOf(oldest)) / Week, MinRateWindow / Week);
        return Math.Max(overWindow, (count - 1) / weeks);
    }
}
