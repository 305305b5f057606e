using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.AppNet;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Mastodon;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.TenCenturies;
using BusyBirdNet.Sources.Twitter;

namespace BusyBirdNet.Sources.Files;

/// <summary>Finds the posts in replies that were saved from a network's API, and hands each to its mapper.</summary>
internal sealed class SavedReplies(FileHints hints, DateTimeOffset now)
{
    private static readonly Uri UnknownServer = new($"https://{StatusOrigin.UnknownHost}/");
    private static readonly Uri PnutServer = new("https://api.pnut.io/");
    private static readonly Uri AppNetServer = new("https://api.app.net/");

    /// <summary>The keys under which replies wrap their posts.</summary>
    private static readonly string[] EnvelopeKeys = ["data", "feed", "posts", "thread", "results", "items", "tweet"];

    /// <summary>The keys of the posts before and after the one whose thread Mastodon was asked for.</summary>
    private static readonly string[] ThreadKeys = ["ancestors", "descendants"];

    /// <summary>The server that gave the posts their ids, once one of them has shown it.</summary>
    private Uri? server;

    /// <summary>Whether the value is a status already, however much it looks like a network's post.</summary>
    public static bool IsOurStatus(JsonElement value) =>
        !value.Field("busybird").IsAbsent() || !value.Field(ExportMark.Name).IsAbsent();

    /// <summary>
    /// Returns whether the value is from a network. Every value has to come here before any is listed, as only some
    /// posts show which server they were read from.
    /// </summary>
    public bool Inspect(JsonElement value)
    {
        if (FindPosts(value) is not { } posts)
        {
            return false;
        }

        server ??= FindServer(posts);
        return true;
    }

    /// <summary>Returns null if the value is not from a network.</summary>
    public IReadOnlyList<ListedStatus>? List(JsonElement value) => FindPosts(value)?.SelectMany(MapPost).ToList();

    public IReadOnlyList<ListedStatus> ListTweets(JsonElement reply)
    {
        JsonElement[] tweets = reply.ValueKind == JsonValueKind.Array ? [.. reply.EnumerateArray()] : [reply];
        server ??= FindServer(tweets);
        return [.. tweets.Where(tweet => TweetMapper.ServerIdOf(tweet) is not null).SelectMany(MapTweet)];
    }

    private static Uri? FindServer(IEnumerable<JsonElement> posts)
    {
        var address = posts.Select(FindLocalAddress).FirstOrDefault(found => found is not null);
        return address is null ? null : new Uri(address, "/");
    }

    /// <summary>An address on the server that the post was read from, if the post or its author is local.</summary>
    private static Uri? FindLocalAddress(JsonElement post)
    {
        // Mastodon names its own users without a server.
        var account = post.Field("account");
        if (account.Text("acct") is { } handle && !handle.Contains('@'))
        {
            return account.Address("url");
        }

        var user = post.Field("user");
        if (user.Flag("is_local"))
        {
            return user.Address("statusnet_profile_url");
        }

        return post.Flag("is_local") ? post.Address("external_url") : null;
    }

    private static bool IsPost(JsonElement value) => PostShapes.Detect(value) != PostShape.Unknown;

    private static List<JsonElement>? FindPosts(JsonElement value)
    {
        if (IsOurStatus(value))
        {
            return null;
        }

        if (IsPost(value))
        {
            return [value];
        }

        // One of Mastodon's conversations.
        if (IsPost(value.Field("last_status")))
        {
            return [value.Field("last_status")];
        }

        var looksLikeStatus = (value.Text("id") ?? value.Text("text") ?? value.Text("created_at")) is not null;
        if (looksLikeStatus || Unwrap(value) is not { } contents)
        {
            return null;
        }

        return contents.Count == 0 || contents.Exists(IsPost) ? contents : null;
    }

    private static List<JsonElement>? Unwrap(JsonElement envelope)
    {
        if (ThreadKeys.Any(key => envelope.Field(key).ValueKind == JsonValueKind.Array))
        {
            return [.. ThreadKeys.SelectMany(key => envelope.Items(key))];
        }

        foreach (var key in EnvelopeKeys)
        {
            var contents = envelope.Field(key);
            if (contents.ValueKind == JsonValueKind.Array)
            {
                return [.. contents.EnumerateArray()];
            }

            if (contents.ValueKind == JsonValueKind.Object)
            {
                return [contents];
            }
        }

        return null;
    }

    private IReadOnlyList<ListedStatus> MapPost(JsonElement post) =>
        PostShapes.Detect(post) switch
        {
            PostShape.Mastodon => MapMastodon(post),
            PostShape.Bluesky => new BlueskyMapper(Origin(BlueskySource.Kind), loggedIn: true).List([post]),
            PostShape.TenCenturies => new TenCenturiesMapper(Site(null), Origin(TenCenturiesSource.Kind)).List([post]),
            PostShape.Pnut => new AppNetMapper(Site(PnutServer), Origin(AppNetSource.Pnut)).List([post]),
            PostShape.AppNet => new AppNetMapper(Site(AppNetServer), Origin(AppNetSource.AppNet)).List([post]),
            PostShape.Twitter => MapTweet(post),
            _ => [],
        };

    private IReadOnlyList<ListedStatus> MapMastodon(JsonElement post)
    {
        var mapper = new MastodonMapper(Site(server), Origin(MastodonSource.Kind));
        return mapper.List(JsonSerializer.SerializeToElement(new[] { post }, StatusWriter.Json));
    }

    private IReadOnlyList<ListedStatus> MapTweet(JsonElement tweet)
    {
        var isFromStatusNet =
            tweet.Text("statusnet_html") is not null
            || tweet.Text("statusnet_conversation_id") is not null
            || tweet.Field("user").Text("statusnet_profile_url") is not null;
        var api = hints.Url;
        api ??= isFromStatusNet ? new Uri(server ?? UnknownServer, "/api/") : TwitterStatuses.TwitterApi;

        // The tweets of an archive do not name their author.
        if (hints.User is not null && tweet.Field("user").IsAbsent())
        {
            var withAuthor = tweet.ToObject();
            withAuthor["user"] = new JsonObject { ["screen_name"] = hints.User };
            tweet = JsonSerializer.SerializeToElement(withAuthor, StatusWriter.Json);
        }

        return new TweetMapper(api, Origin(TwitterKind.Kind)).List(tweet);
    }

    private Uri Site(Uri? fallback) => new(hints.Url ?? fallback ?? UnknownServer, "/");

    private StatusOrigin Origin(SourceKind kind) =>
        new(SourceId: null, Name: (hints.Url ?? server)?.Host, Site: null, kind.Name, Level: 0, now);
}
