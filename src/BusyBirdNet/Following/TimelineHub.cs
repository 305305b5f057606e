using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.SignalR;

namespace BusyBirdNet.Following;

/// <param name="Counts">
/// The unacked counts of each timeline whose counts have changed. The first update has those of every timeline.
/// </param>
/// <param name="Cursor">What the client gives on reconnecting, once it has dealt with this update.</param>
internal sealed record HubUpdate(
    Dictionary<string, Dictionary<string, int>> Counts,
    IReadOnlyList<HubArrival> Arrivals,
    string Cursor
);

internal sealed record HubArrival(string Timeline, JsonElement Status);

/// <summary>
/// The SignalR hub. It streams from the store rather than broadcasting, so a slow or absent client misses nothing and
/// holds no memory.
/// </summary>
internal sealed class TimelineHub(IStatusStore store, TimelineCatalog catalog, TimelineWatcher watcher) : Hub
{
    private const int BatchSize = 100;

    private string CursorPrefix => $"{store.Identity[..8]}-";

    /// <param name="timelines">Null or empty for all that there are now.</param>
    /// <param name="cursor">Null starts from now.</param>
    public async IAsyncEnumerable<HubUpdate> Watch(
        string[]? timelines,
        int? minLevel,
        string? cursor,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var allowed = new AllowedTimelines(catalog, Context.User!);
        var timelineIds = FindTimelineIds(timelines ?? [], allowed);
        var lastArrival = cursor is null ? store.LastSequence : ParseCursor(cursor);
        var sentCounts = new Dictionary<int, UnackedCounts>();
        HubUpdate update = null!;

        bool ReadUpdate()
        {
            // Timelines may be renamed or removed while they are watched.
            var current = timelineIds.Select(allowed.Find).OfType<Timeline>();
            var names = current.ToDictionary(timeline => timeline.Id, timeline => timeline.Name);
            var query = new StatusQuery([.. names.Keys]) { MinLevel = minLevel ?? int.MinValue };
            var batch = store.ReadArrivals(query, lastArrival, BatchSize);
            lastArrival = batch.UpTo;

            var arrivals = batch.Statuses.Select(status => new HubArrival(
                names[status.Entry.TimelineId],
                status.ToJson()
            ));
            var nextCursor = CursorPrefix + lastArrival.ToString(CultureInfo.InvariantCulture);
            update = new HubUpdate(TakeChangedCounts(names, sentCounts), [.. arrivals], nextCursor);
            return update.Counts.Count > 0 || update.Arrivals.Count > 0;
        }

        while (true)
        {
            await watcher.UntilAsync(timelineIds, ReadUpdate, cancellation);
            yield return update;
        }
    }

    private static int[] FindTimelineIds(string[] names, AllowedTimelines allowed)
    {
        try
        {
            var timelines = names.Length == 0 ? allowed.All : names.Distinct().Select(allowed.Require);
            return [.. timelines.Select(timeline => timeline.Id)];
        }
        catch (RefusedException refusal)
        {
            // SignalR shows a client the message of no other exception.
            throw new HubException(refusal.Message);
        }
    }

    private long ParseCursor(string cursor)
    {
        if (cursor.StartsWith(CursorPrefix, StringComparison.Ordinal))
        {
            var digits = cursor[CursorPrefix.Length..];
            if (long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var sequence))
            {
                return sequence;
            }
        }

        throw new HubException("That cursor is not from this server's data; watch again without one.");
    }

    /// <summary>The counts that differ from those last sent, by timeline name. They are then noted as sent.</summary>
    private Dictionary<string, Dictionary<string, int>> TakeChangedCounts(
        Dictionary<int, string> names,
        Dictionary<int, UnackedCounts> sentCounts
    )
    {
        var changed = new Dictionary<string, Dictionary<string, int>>();
        foreach (var (id, name) in names)
        {
            var counts = store.Counts(id);
            if (!sentCounts.TryGetValue(id, out var sent) || !sent.Levels.SequenceEqual(counts.Levels))
            {
                sentCounts[id] = counts;
                changed.Add(name, counts.ToJson());
            }
        }

        return changed;
    }
}
