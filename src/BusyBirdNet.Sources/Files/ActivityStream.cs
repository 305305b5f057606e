using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Mastodon;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Files;

/// <summary>Finds the posts in ActivityPub's JSON, such as the outbox.json of Mastodon's archive.</summary>
internal sealed class ActivityStream(FileHints hints, LeftOut leftOut, DateTimeOffset now)
{
    private readonly ActivityMapper mapper = new(hints.User, leftOut);

    /// <summary>An outbox that is empty, and says so, also counts.</summary>
    public static bool HasPosts(JsonElement value) =>
        ListActivities(value).Any(HasPost) || (IsCollection(value) && value.Number("totalItems") == 0);

    /// <summary>Returns null unless the value is a collection.</summary>
    public static string? ExplainLackOfPosts(JsonElement value)
    {
        if (!IsCollection(value))
        {
            return null;
        }

        var items = ListActivities(value).ToList();
        if (items.Count == 0)
        {
            return "The file is an ActivityPub collection that only links to its pages, and holds no posts.";
        }

        return items.TrueForAll(item => item.ValueKind == JsonValueKind.String)
            ? "The file lists only addresses, as Mastodon's likes.json and bookmarks.json do, and holds no posts."
            : "The file is an ActivityPub collection, but holds no posts.";
    }

    public IEnumerable<JsonElement> Read(JsonElement value)
    {
        foreach (var (index, activity) in ListActivities(value).Index())
        {
            if (HasPost(activity))
            {
                yield return ToStatus(activity);
            }
            else if (activity.Text("type") == "Announce")
            {
                leftOut.Note("Boosts were left out, as the file holds only the addresses of the boosted posts.");
            }
            else
            {
                leftOut.Add(activity, position: index + 1);
            }
        }
    }

    private static bool IsCollection(JsonElement value) =>
        value.Text("type") is "OrderedCollection" or "OrderedCollectionPage" or "Collection" or "CollectionPage"
        || value.Field("orderedItems").ValueKind == JsonValueKind.Array;

    private static IEnumerable<JsonElement> ListActivities(JsonElement value)
    {
        if (!IsCollection(value))
        {
            return [value];
        }

        JsonElement[] pages = [value, value.Field("first")];
        return pages.SelectMany(page => page.Items("orderedItems").Concat(page.Items("items")));
    }

    private static bool HasPost(JsonElement activity) =>
        IsPost(activity.Text("type") is "Create" or "Announce" ? activity.Field("object") : activity);

    private static bool IsPost(JsonElement value)
    {
        var hasPostType = value.Text("type") is "Note" or "Question" or "Article" or "Page" or "Video" or "Event";
        return hasPostType && value.Text("id") is not null && ActivityMapper.HasContent(value);
    }

    private JsonElement ToStatus(JsonElement activity)
    {
        var post = activity.Text("type") switch
        {
            "Create" => mapper.ReadPost(activity.Field("object"), activity),
            "Announce" => mapper.ReadBoost(activity),
            _ => mapper.ReadPost(activity, activity),
        };
        var server = activity.Address("id")?.Host ?? post.Author?.Page?.Host;
        return post.ToStatus(
            new StatusOrigin(SourceId: null, server, Site: null, MastodonSource.Kind.Name, Level: 0, now)
        );
    }
}
