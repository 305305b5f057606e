using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Polling;

/// <summary>Finds the plain reposts of posts that have been read, as themselves or in another repost.</summary>
/// <param name="timelineId">The timeline that the reposts arrive in.</param>
internal sealed class ReadReposts(IStatusStore store, int timelineId, IReadOnlyList<int> allTimelineIds)
{
    private const int MaxStoryLength = 1_000;

    public static JsonElement WithAck(JsonElement repost, DateTimeOffset now)
    {
        var copy = repost.ToObject();
        copy.GetOrAddObject("busybird")["acked_at"] = StatusTime.Format(now);
        return JsonSerializer.SerializeToElement(copy, StatusWriter.Json);
    }

    public bool Includes(JsonElement status)
    {
        if (!IsPlainRepost(status) || status.Text("id") is not { } id)
        {
            return false;
        }

        var post = status.Shown();
        if (post.Text("id") is { } postId && IsReadItself(postId))
        {
            return true;
        }

        // A post and its reposts are one story, though so are other posts with the same link.
        var story = StoryKey.Of(status, id);
        return story != 0
            && store.Story(story, allTimelineIds, MaxStoryLength).Any(entry => IsRead(entry) && Shows(entry, post));
    }

    private static bool IsPlainRepost(JsonElement status)
    {
        var text = status.PlainText();
        return status.IsRepost()
            && (
                text.Length == 0
                || text.StartsWith("RT @", StringComparison.Ordinal)
                || text == status.Shown().PlainText()
            );
    }

    // A status that is known but no longer stored was read and trimmed, or deleted.
    private bool IsReadItself(string id) =>
        store.Find(timelineId, id) is { } entry ? entry.IsAcked : store.Knows(timelineId, id);

    // Clearing another timeline in bulk does not mean that its posts were seen.
    private bool IsRead(StatusEntry entry) =>
        entry.IsAcked && (entry.TimelineId == timelineId || !entry.Traits.HasFlag(StatusTraits.AckedInBulk));

    /// <summary>Each server gives a post an id of its own, but the same permalink.</summary>
    private bool Shows(StatusEntry entry, JsonElement post)
    {
        using var body = store.Load(entry)?.Parse();
        var shown = body?.RootElement.Shown() ?? default;
        var hasSameId = post.Text("id") is { } id && shown.Text("id") == id;
        var hasSamePermalink = post.Permalink() is { } permalink && shown.Permalink() == permalink;

        // A notification has the permalink of the post that it quotes.
        return hasSameId || (hasSamePermalink && shown.Field("user").Text("name") == post.Field("user").Text("name"));
    }
}
