using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>A feed of Bluesky, read with or without a login.</summary>
internal sealed partial class BlueskySource : ISourceType
{
    private const string PublicServer = "https://public.api.bsky.app/";
    private const string LoginServer = "https://bsky.social/";
    private const string OwnerSlot = "owner";

    // The parts of a feed's or a list's address.
    private const string RecordOwner = @"(at://|https://bsky\.app/profile/)(?<owner>[\w.:%-]+)";
    private const string RecordCollection = @"((?<feed>feed|app\.bsky\.feed\.generator)|lists|app\.bsky\.graph\.list)";
    private const string RecordKey = @"(?<key>[\w.:~-]+)";

    // The ways to name a user. A bare domain is more often a site than a handle, so such a handle needs its @.
    private const string DomainHandle = @"@(?<actor>[\w-]+(\.[\w-]+)+)";
    private const string HostedHandle = @"(https://)?(?<actor>[\w-]+\.bsky\.social)/?";
    private const string Did = @"(at://)?(?<actor>did:(plc|web):[\w.%-]+)";
    private const string ProfilePage = @"https://bsky\.app/profile/(?<actor>[\w.:%-]+)/?";

    public static SourceKind Kind { get; } =
        new("bluesky", "Bluesky", $"The server: {LoginServer} or your own with a login, {PublicServer} without.")
        {
            Reader = typeof(BlueskySource),
            Abilities = BlueskySender.Abilities,
            Streams =
            [
                new("home", "Following") { NeedsLogin = true },
                new("user", "A user's posts", SourceKey.User("A handle such as wren.bsky.social, or a DID.")),
                new(
                    "feed",
                    "A custom feed",
                    new SourceKey(nameof(SourceSettings.Feed), "Feed", "Its at:// address, or that of its page.")
                    {
                        IsRequired = true,
                    }
                ),
                new("list", "A list", SourceKey.List("Its at:// address, or that of its page.")),
            ],
            Login =
            [
                SourceKey.Username with
                {
                    Label = "Your handle",
                },
                SourceKey.Password with
                {
                    Label = "App password",
                    Hint = "Made in Bluesky's settings; not the account's own.",
                },
            ],
            RecogniseAddress = Recognise,
            Check = Check,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var stream = settings.ChosenStream!;
        var client = new BlueskyClient(poll);
        var feed = await LocateFeedAsync(poll, client, cancellation);
        var title = $"{feed.Label} · Bluesky";
        var mapper = new BlueskyMapper(poll.Origin(title, new Uri(BlueskyPages.Site)), settings.HasCredentials);
        var catchUp = new CatchUp(poll, title, ReadPageAsync) { IsOrdered = stream.Name != "feed" };
        await catchUp.RunAsync(cancellation);

        async Task<StreamPage> ReadPageAsync(string? cursor)
        {
            var reply = await client.GetAsync(
                $"app.bsky.feed.{feed.Method}",
                [.. feed.Query, ("limit", "100"), ("cursor", cursor)],
                cancellation
            );
            var items = reply.Field("feed").Posts("Bluesky");
            if (stream.Name == "user" && !settings.HasCredentials && items.Any(IsOwnPostThatNeedsLogin))
            {
                throw new SourceException("This account shows its posts only to those who are logged in.")
                {
                    NeedsLogin = true,
                };
            }

            return new StreamPage(mapper.List(items), reply.Text("cursor"));
        }
    }

    // An item with a reason, such as a repost, may be another account's.
    private static bool IsOwnPostThatNeedsLogin(JsonElement item) =>
        item.Object("reason") is null && BlueskyMapper.NeedsLogin(item.Field("post"));

    private static async Task<FeedCall> LocateFeedAsync(Poll poll, BlueskyClient client, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var stream = settings.ChosenStream!;
        switch (stream.Name)
        {
            case "user":
                return new FeedCall("getAuthorFeed", [("actor", settings.BareUser)], $"@{settings.BareUser}");
            case "feed":
                var feedName = settings.Feed!.TrimEnd('/').Split('/')[^1];
                var feedUri = await ResolveUriAsync(poll, client, cancellation);
                return new FeedCall("getFeed", [("feed", feedUri)], feedName);
            case "list":
                var listUri = await ResolveUriAsync(poll, client, cancellation);
                return new FeedCall("getListFeed", [("list", listUri)], "List");
            default:
                return new FeedCall("getTimeline", [], stream.Label);
        }
    }

    /// <summary>The at:// address of the source's feed or list, with its owner as a DID.</summary>
    private static async Task<string> ResolveUriAsync(Poll poll, BlueskyClient client, CancellationToken cancellation)
    {
        var parts = FeedOrList().Match(poll.Settings.Feed ?? poll.Settings.List!).Groups;
        var owner = parts["owner"].Value;
        var did = owner.StartsWith("did:", StringComparison.Ordinal) ? owner : poll.ReadCursor<string>(OwnerSlot);
        if (did is null)
        {
            var identity = await client.GetAsync(
                "com.atproto.identity.resolveHandle",
                [("handle", owner)],
                cancellation
            );
            did = identity.Text("did")
                ?? throw new SourceException($"The server knows no handle {Excerpt.Quote(owner)}.");
        }

        poll.WriteCursor(OwnerSlot, did);
        var collection = parts["feed"].Success ? "app.bsky.feed.generator" : "app.bsky.graph.list";
        return $"at://{did}/{collection}/{parts["key"].Value}";
    }

    private static SettingFault? Check(SourceSettings settings)
    {
        var address = settings.Feed ?? settings.List;
        if (!string.IsNullOrEmpty(address) && !FeedOrList().IsMatch(address))
        {
            var key = settings.Feed is null ? nameof(settings.List) : nameof(settings.Feed);
            return new SettingFault(key, "it must be an at:// address, or that of the page at bsky.app");
        }

        if (settings.HasLogin && settings.Url == PublicServer)
        {
            return new SettingFault(nameof(settings.Url), $"this server takes no login; use {LoginServer} or your own");
        }

        return null;
    }

    private static DetectedSource? Recognise(SourceSettings settings)
    {
        var atServer = settings with { Url = settings.HasLogin ? LoginServer : PublicServer };
        var record = FeedOrList().Match(settings.Url);
        if (record.Groups["feed"].Success)
        {
            return new DetectedSource(atServer with { Stream = "feed", Feed = settings.Url }, IsSure: true);
        }

        if (record.Success)
        {
            return new DetectedSource(atServer with { Stream = "list", List = settings.Url }, IsSure: true);
        }

        var actor = Actor().Match(settings.Url).Groups["actor"];
        if (actor.Success)
        {
            return new DetectedSource(atServer with { Stream = "user", User = actor.Value }, IsSure: true);
        }

        return null;
    }

    [GeneratedRegex($"^{RecordOwner}/{RecordCollection}/{RecordKey}/?$", RegexOptions.ExplicitCapture)]
    private static partial Regex FeedOrList();

    [GeneratedRegex($"^({DomainHandle}|{HostedHandle}|{Did}|{ProfilePage})$", RegexOptions.ExplicitCapture)]
    private static partial Regex Actor();

    /// <summary>The XRPC method and parameters that list a stream, and the stream's name for people.</summary>
    private sealed record FeedCall(string Method, (string Name, string? Value)[] Query, string Label);
}
