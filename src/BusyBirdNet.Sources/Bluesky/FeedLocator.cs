using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>The XRPC method and parameters that list a stream, and the stream's name for people.</summary>
internal sealed record FeedCall(string Method, (string Name, string? Value)[] Query, string Label)
{
    /// <summary>The user whose posts these are.</summary>
    public string? Author { get; init; }
}

/// <summary>
/// Finds what a source's user, feed or list is. A handle is resolved once, as it may change or pass to someone else.
/// The name is asked for once a day.
/// </summary>
internal sealed class FeedLocator(Poll poll, BlueskyClient client, CancellationToken cancellation)
{
    private const string OwnerSlot = "owner";
    private const string NameSlot = "name";
    private const string InvalidHandle = "handle.invalid";
    private const int MaxNameLength = 60;

    private static readonly TimeSpan MaxNameAge = TimeSpan.FromDays(1);

    public async Task<FeedCall> LocateAsync()
    {
        var settings = poll.Settings;
        var stream = settings.ChosenStream!;
        switch (stream.Name)
        {
            case "user":
                var handle = await GetNameAsync(ReadHandleAsync) ?? settings.BareUser;
                var actor = poll.ReadCursor<string>(OwnerSlot) ?? settings.BareUser;
                return new FeedCall("getAuthorFeed", [("actor", actor)], $"@{handle}") { Author = actor };
            case "feed":
                var feed = await ResolveAsync(settings.Feed!);
                var feedName = await GetNameAsync(() => ReadFeedNameAsync(feed));
                return new FeedCall("getFeed", [("feed", feed)], feedName ?? feed.Split('/')[^1]);
            case "list":
                var list = await ResolveAsync(settings.List!);
                var listName = await GetNameAsync(() => ReadListNameAsync(list));
                return new FeedCall("getListFeed", [("list", list)], listName ?? "List");
            default:
                return new FeedCall("getTimeline", [], stream.Label);
        }
    }

    private async Task<string?> GetNameAsync(Func<Task<string?>> read)
    {
        var now = poll.Clock.GetUtcNow();
        var known = poll.ReadCursor<KnownName>(NameSlot);
        if (now - known?.AskedAt < MaxNameAge)
        {
            return known!.Text;
        }

        try
        {
            var name = await read() is { } text ? Excerpt.Line(text, MaxNameLength) : known?.Text;
            poll.WriteCursor(NameSlot, new KnownName(name, now));
            return name;
        }
        catch (SourceException error) when (error.Status is not null && !error.NeedsLogin && !poll.Web.MustWait)
        {
            // The posts can be read without the name, and otherwise their own request says what is wrong.
            return known?.Text;
        }
    }

    private async Task<string?> ReadHandleAsync()
    {
        var actor = poll.ReadCursor<string>(OwnerSlot) ?? poll.Settings.BareUser;
        var profile = await GetAsync("app.bsky.actor.getProfile", ("actor", actor));
        if (Did.IsValid(profile.Text("did")))
        {
            poll.WriteCursor(OwnerSlot, profile.Text("did"));
        }

        var handle = profile.Text("handle");
        return handle == InvalidHandle ? null : handle;
    }

    private async Task<string?> ReadFeedNameAsync(string uri)
    {
        var reply = await GetAsync("app.bsky.feed.getFeedGenerator", ("feed", uri));
        return reply.Field("view").Text("displayName");
    }

    private async Task<string?> ReadListNameAsync(string uri)
    {
        var reply = await GetAsync("app.bsky.graph.getList", ("list", uri), ("limit", "1"));
        return reply.Field("list").Text("name");
    }

    /// <summary>The at:// address of a feed or list, with its owner as a DID.</summary>
    private async Task<string> ResolveAsync(string address)
    {
        var (owner, collection, key) = BlueskyAddresses.ParseFeedOrList(address)!;
        var did = owner.StartsWith("did:", StringComparison.Ordinal) ? owner : poll.ReadCursor<string>(OwnerSlot);
        if (did is null)
        {
            var identity = await GetAsync("com.atproto.identity.resolveHandle", ("handle", owner));
            did = identity.Text("did")
                ?? throw new SourceException($"The server knows no handle {Excerpt.Quote(owner)}.");
        }

        poll.WriteCursor(OwnerSlot, did);
        return $"at://{did}/{collection}/{key}";
    }

    private Task<JsonElement> GetAsync(string method, params (string Name, string? Value)[] query) =>
        client.GetAsync(method, query, cancellation);

    /// <summary>What is stored in the cursor.</summary>
    private sealed record KnownName(string? Text, DateTimeOffset AskedAt);
}
