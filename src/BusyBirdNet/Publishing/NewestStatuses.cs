using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Publishing;

/// <summary>
/// Lists a timeline by date, converting each status once and caching the result. Strangers can ask for these lists,
/// so a request has to be cheap and bounded.
/// </summary>
internal sealed class NewestStatuses<T>(IStatusStore store, Func<Status, T> convert, Func<T, int> sizeOf)
    where T : class
{
    private const int MaxStatuses = 50_000;
    private const int PageSize = 250;
    private const int CacheBytes = 64 * 1024 * 1024;

    private readonly RecentCache<(long Sequence, ushort Revision), T> cache = new(CacheBytes, sizeOf);

    public IEnumerable<T> List(int timelineId, int minLevel)
    {
        var query = new StatusQuery(timelineId) { ByDate = true, MinLevel = minLevel };
        for (var listed = 0; listed < MaxStatuses; listed += PageSize)
        {
            // The one extra entry is where the next page starts.
            var entries = store.List(query, PageSize + 1);
            var items = entries.Take(PageSize).Select(GetOrConvert).OfType<T>();
            foreach (var item in items)
            {
                yield return item;
            }

            if (entries.Count <= PageSize)
            {
                yield break;
            }

            query = query with { From = entries[PageSize] };
        }
    }

    /// <summary>Null if the status has been deleted since it was listed.</summary>
    private T? GetOrConvert(StatusEntry entry)
    {
        var key = (entry.Sequence, entry.Revision);
        if (cache.Find(key) is { } cached)
        {
            return cached;
        }

        return store.Load(entry) is { } status ? cache.Keep(key, convert(status)) : null;
    }
}
