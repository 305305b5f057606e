using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// The first listing of a source that is to start with only its latest statuses. The older ones are stored as acked,
/// so that they can be searched and no later poll takes them for new.
/// </summary>
internal sealed class Backlog(IReadOnlyList<ListedStatus> statuses, int unreadCount)
{
    public HashSet<string> OlderIds { get; } =
        statuses
            .Where(status => status.State == ListedState.Present)
            .OrderByDescending(status => status.Date)
            .Select(status => status.Id)
            .Distinct()
            .Skip(unreadCount)
            .ToHashSet();

    public IReadOnlyList<ListedStatus> WithOlderAcked(DateTimeOffset now) =>
        [.. statuses.Select(status => OlderIds.Contains(status.Id) ? AsAcked(status, now) : status)];

    private static ListedStatus AsAcked(ListedStatus status, DateTimeOffset now) =>
        status with
        {
            Build = () => WithAck(status.Build(), now),
        };

    private static JsonElement WithAck(JsonElement json, DateTimeOffset now)
    {
        var status = JsonObject.Create(json)!;
        status["busybird"] ??= new JsonObject();
        status["busybird"]!["acked_at"] = StatusTime.Format(now);
        return JsonSerializer.SerializeToElement(status, Posts.StatusWriter.Json);
    }
}
