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

/// <param name="Counts">The unacked counts of each timeline whose counts have changed; of all of them in the first update.</param>
/// <param name="Cursor">To give on reconnecting, once this update has been dealt with.</param>
internal sealed record HubUpdate(
    Dictionary<string, Dictionary<string, int>> Counts,
    IReadOnlyList<HubArrival> Arrivals,
    string Cursor
);

internal sealed record HubArrival(string Timeline, JsonElement Status);

/// <summary>The SignalR hub. It streams from the store rather than broadcasting, so a slow or absent client misses nothing and holds no memory.</summary>
internal sealed class TimelineHub(IStatusStore store, TimelineCatalog catalog, TimelineWatcher watch) : Hub
{
    private const int BatchSize = 100;

    /// <param name="timelines">Null or empty for all that there are now.</param>
    /// <param name="cursor">Null starts from now.</param>
    public async IAsyncEnumerable<HubUpdate> Watch(
        string[]? timelines,
        int? minLevel,
        string? cursor,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var reach = new AllowedTimelines(catalog, Context.User!);
        int[] ids =
        [
            .. timelines is null or []
                ? reach.All.Select(timeline => timeline.Id)
                : timelines.Distinct().Select(name => Require(reach, name).Id),
        ];
        var prefix = $"{store.Identity[..8]}-";
        var after =
            cursor is null ? store.LastSequence
            : cursor.StartsWith(prefix, StringComparison.Ordinal)
            && long.TryParse(cursor[prefix.Length..], NumberStyles.None, CultureInfo.InvariantCulture, out var sequence)
                ? sequence
            : throw new HubException("That cursor is not from this server's data; watch again without one.");
        var sent = new Dictionary<int, UnackedCounts>();
        while (true)
        {
            HubUpdate update = null!;
            await watch.UntilAsync(ids, () => (update = Next()).Counts.Count + update.Arrivals.Count > 0, cancellation);
            yield return update;
        }

        HubUpdate Next()
        {
            var open = ids.Select(reach.Find)
                .OfType<Timeline>()
                .ToDictionary(timeline => timeline.Id, timeline => timeline.Name);
            var batch = store.ReadArrivals(
                new StatusQuery([.. open.Keys]) { MinLevel = minLevel ?? int.MinValue },
                after,
                BatchSize
            );
            var changed = open
                .Keys.Select(id => (Id: id, Counts: store.Counts(id)))
                .Where(now => sent.GetValueOrDefault(now.Id)?.Levels.SequenceEqual(now.Counts.Levels) != true)
                .ToList();
            changed.ForEach(now => sent[now.Id] = now.Counts);
            after = batch.UpTo;
            return new HubUpdate(
                changed.ToDictionary(now => open[now.Id], now => now.Counts.ToJson()),
                [.. batch.Statuses.Select(status => new HubArrival(open[status.Entry.TimelineId], status.ToJson()))],
                string.Create(CultureInfo.InvariantCulture, $"{prefix}{after}")
            );
        }
    }

    private static Timeline Require(AllowedTimelines reach, string name)
    {
        try
        {
            return reach.Require(name);
        }
        catch (RefusedException refusal)
        {
            throw new HubException(refusal.Message);
        }
    }
}
