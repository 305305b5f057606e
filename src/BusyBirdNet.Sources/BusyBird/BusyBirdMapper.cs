using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.BusyBird;

/// <summary>Makes local copies of another instance's statuses.</summary>
internal sealed class BusyBirdMapper(Poll poll, StatusOrigin origin)
{
    private static readonly string[] ReaderMarks = ["acked_at", "starred", "pin"];

    /// <param name="floor">A status dated before this is withheld.</param>
    public ListedStatus ToListedStatus(JsonElement status, DateTimeOffset? floor)
    {
        var remoteId = status.Field("id").AsId()!;
        var busybird = status.Field("busybird");
        var createdAt = status.Time("created_at");
        var sortTime = busybird.Time("acked_at") ?? createdAt;

        // The position of a status dated in the future would hide all those that arrive before that date.
        var isInFuture = sortTime > origin.Now.AddHours(1);
        return new ListedStatus(ToLocalId(remoteId), () => Copy(status, remoteId))
        {
            Position = isInFuture ? null : sortTime.Position(),
            Version = ShortHash.Of(
                status.Raw("text"),
                busybird.Raw("html"),
                busybird.Raw("edited_at"),
                busybird.Raw("poll")
            ),
            State = createdAt < floor ? ListedState.Withheld : ListedState.Present,
        };
    }

    // An id that is an address, or that a source made, is the same everywhere. Keeping it stops instances that follow
    // each other from passing a status back and forth.
    private static bool IsGlobalId(string id)
    {
        if (id.Contains("://", StringComparison.Ordinal))
        {
            return true;
        }

        return id.Contains(':') && SourceTypes.Find(id.Split(':')[0]) is not null;
    }

    private string ToLocalId(string remoteId) =>
        IsGlobalId(remoteId) ? remoteId : $"busybird:{poll.IdScope}:{remoteId}";

    /// <summary>The status as it is, but unread, and with this source's level added to its own.</summary>
    private JsonElement Copy(JsonElement status, string remoteId)
    {
        var copy = status.ToObject();
        var busybird = copy.GetOrAddObject("busybird");
        foreach (var mark in ReaderMarks)
        {
            busybird.Remove(mark);
        }

        copy["id"] = ToLocalId(remoteId);
        if (status.Text("in_reply_to_status_id") is { } parentId)
        {
            copy["in_reply_to_status_id"] = ToLocalId(parentId);
        }

        long remoteLevel = status.Field("busybird").Number("level") ?? 0;
        busybird["level"] = Math.Clamp(remoteLevel + origin.Level, int.MinValue, int.MaxValue);
        busybird["via"] ??= busybird["source"]?.DeepClone();
        busybird["source"] = JsonSerializer.SerializeToNode(origin.Describe(), StatusWriter.Json);
        busybird.GetOrAddObject("original")["id"] ??= remoteId;
        if (poll.Settings.HasCredentials)
        {
            busybird["visibility"] ??= "private";
        }

        if (busybird["via"] is not JsonObject)
        {
            busybird.Remove("via");
        }

        return JsonSerializer.SerializeToElement(copy, StatusWriter.Json);
    }
}
