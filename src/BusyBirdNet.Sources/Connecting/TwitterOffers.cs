using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Sources.Twitter;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Reads an account's lists and saved searches from Twitter's API, by the paths of v1.1 or v1.</summary>
internal static class TwitterOffers
{
    private const string FirstCursor = "-1";

    public static async Task<List<StreamOffer>> ListAsync(SendContext context)
    {
        var lists = await ReadListsAsync(context);
        var searches = await ReadSearchesAsync(context);
        return [.. lists.Concat(searches).OfType<StreamOffer>()];
    }

    private static async Task<IEnumerable<StreamOffer?>> ReadListsAsync(SendContext context)
    {
        if (await ReadListPagesAsync(context, "lists/ownerships") is { } owned)
        {
            var subscribed = await ReadListPagesAsync(context, "lists/subscriptions") ?? [];
            return owned.Concat(subscribed).Select(list => ToList(list, isReadById: true));
        }

        var user = await ReadAsync(context, "account/verify_credentials");
        var folder = $"{user?.Text("screen_name").EscapeSegment()}/lists";
        var olderOwned = await ReadListPagesAsync(context, folder) ?? [];
        var olderSubscribed = await ReadListPagesAsync(context, $"{folder}/subscriptions") ?? [];
        return olderOwned.Concat(olderSubscribed).Select(list => ToList(list, isReadById: false));
    }

    /// <summary>Null if the server lacks the path.</summary>
    private static async Task<List<JsonElement>?> ReadListPagesAsync(SendContext context, string path)
    {
        List<JsonElement>? lists = null;
        var cursor = FirstCursor;
        for (var page = 0; page < StreamOffers.MaxPages && cursor is not (null or "0"); page++)
        {
            if (await ReadAsync(context, path, ("cursor", cursor), ("count", "100")) is not { } reply)
            {
                break;
            }

            lists ??= [];
            lists.AddRange(reply.Items("lists"));
            cursor = reply.Text("next_cursor_str") ?? reply.Text("next_cursor");
        }

        return lists;
    }

    /// <param name="isReadById">Version 1 finds a list only under its owner.</param>
    private static StreamOffer? ToList(JsonElement list, bool isReadById)
    {
        if ((list.Text("id_str") ?? list.Text("id")) is not { } id)
        {
            return null;
        }

        var owner = list.Field("user").Text("screen_name");
        var underOwner = owner is null ? id : $"{owner}/{list.Text("slug") ?? id}";
        return new StreamOffer("Lists", list.Text("name") ?? id, "list", isReadById ? id : underOwner)
        {
            Aliases = [id, underOwner],
        };
    }

    private static async Task<IEnumerable<StreamOffer?>> ReadSearchesAsync(SendContext context)
    {
        var reply = await ReadAsync(context, "saved_searches/list") ?? await ReadAsync(context, "saved_searches");
        return reply is { ValueKind: JsonValueKind.Array } searches ? searches.EnumerateArray().Select(ToSearch) : [];
    }

    private static StreamOffer? ToSearch(JsonElement search)
    {
        var query = search.Text("query")?.Trim();
        return string.IsNullOrEmpty(query)
            ? null
            : new StreamOffer("Saved searches", search.Text("name") ?? query, "search", query);
    }

    /// <summary>Asks for JSON whatever the source's format. Null if the server lacks the path.</summary>
    private static async Task<JsonElement?> ReadAsync(
        SendContext context,
        string path,
        params (string Name, string? Value)[] query
    )
    {
        var settings = context.Settings with { Format = null };
        var request = TwitterApi.CreateRequest(settings, context.Poll.Clock, path, query, form: []);
        var response = await context.ReadUnlessMissingAsync(request);
        return response?.Json();
    }
}
