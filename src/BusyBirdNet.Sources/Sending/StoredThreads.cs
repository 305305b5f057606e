using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>
/// Finds the stored part of a conversation. A parent is looked up by its id. Replies have no index, so they are
/// searched for among the statuses that are close in time.
/// </summary>
internal sealed class StoredThreads(IStatusStore store)
{
    private const int MaxEntriesEachWay = 50_000;
    private const int MaxBodiesEachWay = 2_500;

    /// <summary>The id of the status that this one answers.</summary>
    public static string? ParentId(JsonElement status) =>
        status.Text("in_reply_to_status_id_str") ?? status.Text("in_reply_to_status_id");

    public static string? ThreadId(JsonElement status) => status.Field("busybird").Text("thread");

    /// <summary>The stored statuses, by id, that replies or a shared thread connect to the known ones.</summary>
    /// <param name="near">Where to search for replies. Without it, only ids are looked up.</param>
    public Dictionary<string, Status> FindConnected(
        IReadOnlyList<JsonElement> known,
        StatusEntry? near,
        Permit permit,
        int maxCount
    )
    {
        var queue = new SearchQueue(near is null ? [] : [.. ReadNearby(near, permit)]);
        foreach (var status in known)
        {
            queue.AddNeighbours(status);
        }

        var found = new Dictionary<string, Status>();
        while (found.Count < maxCount && queue.Next() is { } id)
        {
            if (Load(id, permit) is not { } status)
            {
                continue;
            }

            var json = status.ToElement();
            if (!json.IsRepost())
            {
                found[id] = status;
                queue.AddNeighbours(json);
            }
        }

        return found;
    }

    // Looking at the bytes spares parsing the many statuses that belong to no conversation.
    private static bool MayBeInThread(ReadOnlySpan<byte> body) =>
        body.IndexOf("\"in_reply_to_status_id"u8) >= 0 || body.IndexOf("\"thread\""u8) >= 0;

    private Status? Load(string id, Permit permit)
    {
        var entries = permit.Timelines.Select(timeline => store.Find(timeline.Id, id));
        return entries.FirstOrDefault(entry => entry is not null) is { } first ? store.Load(first) : null;
    }

    private IEnumerable<ThreadLinks> ReadNearby(StatusEntry near, Permit permit)
    {
        // The ids of one network start alike, which spares reading the bodies of the rest.
        var idPrefix = near.Utf8Id[..(Array.IndexOf(near.Utf8Id, (byte)':') + 1)];
        var timelineIds = permit.Timelines.Select(timeline => timeline.Id);
        var query = new StatusQuery([.. timelineIds]) { ByDate = true, From = near };
        StatusQuery[] bothWays = [query, query with { Reversed = true }];
        var entries = bothWays.SelectMany(oneWay => ListWithPrefix(oneWay, idPrefix));
        foreach (var entry in entries)
        {
            if (store.Load(entry) is { } status && MayBeInThread(status.Body))
            {
                using var json = status.Parse();
                yield return new ThreadLinks(entry.Id, ParentId(json.RootElement), ThreadId(json.RootElement));
            }
        }
    }

    private IEnumerable<StatusEntry> ListWithPrefix(StatusQuery query, byte[] idPrefix) =>
        store
            .List(query, MaxEntriesEachWay)
            .Where(entry => entry.Utf8Id.AsSpan().StartsWith(idPrefix))
            .Take(MaxBodiesEachWay);

    private readonly record struct ThreadLinks(string Id, string? ParentId, string? ThreadId);

    /// <summary>The ids that a breadth-first search has yet to visit. It gives each id once.</summary>
    private sealed class SearchQueue(List<ThreadLinks> nearby)
    {
        private readonly ILookup<string?, string> byParent = nearby.ToLookup(
            links => links.ParentId,
            links => links.Id
        );
        private readonly ILookup<string?, string> byThread = nearby.ToLookup(
            links => links.ThreadId,
            links => links.Id
        );
        private readonly HashSet<string> seenIds = [];
        private readonly HashSet<string> seenThreads = [];
        private readonly Queue<string> pending = new();

        public string? Next() => pending.TryDequeue(out var id) ? id : null;

        /// <summary>Adds the status itself, its parent, its replies and the rest of its thread.</summary>
        public void AddNeighbours(JsonElement status)
        {
            var id = status.Text("id");
            Add([id, ParentId(status)]);
            if (id is not null)
            {
                Add(byParent[id]);
            }

            if (ThreadId(status) is { } thread && seenThreads.Add(thread))
            {
                Add(byThread[thread].Prepend(thread));
            }
        }

        private void Add(IEnumerable<string?> ids)
        {
            foreach (var id in ids)
            {
                if (id is not null && seenIds.Add(id))
                {
                    pending.Enqueue(id);
                }
            }
        }
    }
}
