using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Finds the stored part of a conversation. What is answered is looked up by id; answers have no index, and are sought near the status in time.</summary>
internal sealed class StoredThreads(IStatusStore store)
{
    private const int EntriesEachWay = 50_000;
    private const int BodiesEachWay = 2_500;

    public static string? Parent(JsonElement status) =>
        status.Text("in_reply_to_status_id_str") ?? status.Text("in_reply_to_status_id");

    /// <summary>The stored statuses that are joined to these, by id.</summary>
    public Dictionary<string, Status> Around(
        IReadOnlyList<JsonElement> known,
        StatusEntry? near,
        Permit permit,
        int most
    )
    {
        var nearby = near is null ? [] : Nearby(near, permit).ToList();
        var (byParent, byThread) = (
            nearby.ToLookup(other => other.Parent, other => other.Id),
            nearby.ToLookup(other => other.Thread, other => other.Id)
        );
        var (found, seen, threads, open) = (
            new Dictionary<string, Status>(),
            new HashSet<string>(),
            new HashSet<string>(),
            new Queue<string>()
        );
        void Follow(JsonElement status)
        {
            var (id, thread) = (status.Text("id"), status.Field("busybird").Text("thread"));
            IEnumerable<string?> joined =
            [
                id,
                Parent(status),
                .. id is null ? [] : byParent[id],
                .. thread is not null && threads.Add(thread) ? byThread[thread].Prepend(thread) : [],
            ];
            foreach (var next in joined.OfType<string>().Where(seen.Add))
            {
                open.Enqueue(next);
            }
        }

        known.ToList().ForEach(Follow);
        while (found.Count < most && open.TryDequeue(out var id))
        {
            if (
                permit
                    .Timelines.Select(timeline => store.Find(timeline.Id, id))
                    .FirstOrDefault(entry => entry is not null)
                    is { } entry
                && store.Load(entry) is { } status
                && status.ToElement() is var json
                && !json.IsRepost()
            )
            {
                found[id] = status;
                Follow(json);
            }
        }

        return found;
    }

    private IEnumerable<(string Id, string? Parent, string? Thread)> Nearby(StatusEntry near, Permit permit)
    {
        // The ids of one network start alike, which spares reading the bodies of the rest.
        var network = near.Utf8Id[..(Array.IndexOf(near.Utf8Id, (byte)':') + 1)];
        var query = new StatusQuery([.. permit.Timelines.Select(timeline => timeline.Id)])
        {
            ByDate = true,
            From = near,
        };
        var entries = new[] { query, query with { Reversed = true } }.SelectMany(way =>
            store
                .List(way, EntriesEachWay)
                .Where(entry => entry.Utf8Id.AsSpan().StartsWith(network))
                .Take(BodiesEachWay)
        );
        foreach (var entry in entries)
        {
            if (
                store.Load(entry) is { } status
                && (
                    status.Body.AsSpan().IndexOf("\"in_reply_to_status_id"u8) >= 0
                    || status.Body.AsSpan().IndexOf("\"thread\""u8) >= 0
                )
            )
            {
                using var json = status.Parse();
                yield return (entry.Id, Parent(json.RootElement), json.RootElement.Field("busybird").Text("thread"));
            }
        }
    }
}
