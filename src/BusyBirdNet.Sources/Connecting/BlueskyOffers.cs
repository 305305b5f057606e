using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Reads a Bluesky account's saved feeds, and the lists that it has made or saved.</summary>
internal static class BlueskyOffers
{
    private const string FeedCollection = "app.bsky.feed.generator";
    private const string ListCollection = "app.bsky.graph.list";
    private const int FeedsPerRequest = 25;
    private const int MaxSaved = 200;

    // The other lists are for muting and blocking, or belong to starter packs.
    private const string ListForReading = "app.bsky.graph.defs#curatelist";

    public static async Task<List<StreamOffer>> ListAsync(SendContext context)
    {
        var saved = await ReadSavedAsync(context);
        var feeds = await ReadFeedsAsync(context, saved[FeedCollection]);

        var lists = await ReadOwnListsAsync(context);
        var ownUris = lists.Select(list => list.Text("uri")).OfType<string>().ToList();
        foreach (var uri in saved[ListCollection].Except(ownUris))
        {
            lists.Add(await ReadListAsync(context, uri));
        }

        var feedOffers = feeds.Select(feed => ToOffer(feed, "Saved feeds", "displayName", "feed"));
        var listOffers = lists
            .Where(list => list.Text("purpose") == ListForReading)
            .Select(list => ToOffer(list, "Lists", "name", "list"));
        return [.. feedOffers.Concat(listOffers).OfType<StreamOffer>()];
    }

    /// <summary>The at:// addresses of what is saved, by their collection.</summary>
    private static async Task<ILookup<string?, string>> ReadSavedAsync(SendContext context)
    {
        var reply = await GetAsync(context, "app.bsky.actor.getPreferences");
        JsonElement Find(string name) =>
            reply.Items("preferences").LastOrDefault(item => item.Text("$type") == $"app.bsky.actor.defs#{name}");

        // The older preference may still be there, but is out of date once the newer one is.
        var newer = Find("savedFeedsPrefV2");
        var uris = newer.IsAbsent()
            ? Find("savedFeedsPref").Items("saved").Select(uri => uri.Text())
            : newer.Items("items").Select(item => item.Text("value"));
        return uris.OfType<string>().Take(MaxSaved).ToLookup(uri => RecordUri.Parse(uri)?.Collection);
    }

    private static async Task<List<JsonElement>> ReadFeedsAsync(SendContext context, IEnumerable<string> uris)
    {
        var feeds = new List<JsonElement>();
        foreach (var batch in uris.Chunk(FeedsPerRequest))
        {
            var query = Array.ConvertAll(batch, uri => ("feeds", (string?)uri));
            var reply = await GetAsync(context, "app.bsky.feed.getFeedGenerators", query);
            feeds.AddRange(reply.Items("feeds"));
        }

        return feeds;
    }

    private static async Task<List<JsonElement>> ReadOwnListsAsync(SendContext context)
    {
        var session = await GetAsync(context, "com.atproto.server.getSession");
        var lists = new List<JsonElement>();
        string? cursor = null;
        for (var page = 0; page < StreamOffers.MaxPages; page++)
        {
            var reply = await GetAsync(
                context,
                "app.bsky.graph.getLists",
                ("actor", session.Text("did")),
                ("limit", "100"),
                ("cursor", cursor)
            );
            lists.AddRange(reply.Items("lists"));
            cursor = reply.Text("cursor");
            if (cursor is null)
            {
                break;
            }
        }

        return lists;
    }

    /// <summary>Undefined if the list has been deleted since it was saved.</summary>
    private static async Task<JsonElement> ReadListAsync(SendContext context, string uri)
    {
        try
        {
            var reply = await GetAsync(context, "app.bsky.graph.getList", ("list", uri), ("limit", "1"));
            return reply.Field("list");
        }
        catch (SourceException error) when (error.Status is 400 or 404)
        {
            return default;
        }
    }

    private static Task<JsonElement> GetAsync(
        SendContext context,
        string method,
        params (string Name, string? Value)[] query
    ) => new BlueskyClient(context.Poll).GetAsync(method, query, context.Cancellation);

    private static StreamOffer? ToOffer(JsonElement view, string group, string titleField, string stream)
    {
        var uri = view.Text("uri");
        if (uri is null || RecordUri.Parse(uri) is not { } record)
        {
            return null;
        }

        var byHandle = $"at://{view.Field("creator").Text("handle")}/{record.Collection}/{record.Key}";
        string?[] pages =
        [
            BlueskyPages.ForRecord(uri)?.OriginalString,
            BlueskyPages.ForRecord(byHandle)?.OriginalString,
        ];
        return new StreamOffer(group, view.Text(titleField) ?? record.Key, stream, uri)
        {
            Aliases = [byHandle, .. pages.OfType<string>().Select(Uri.UnescapeDataString)],
        };
    }
}
