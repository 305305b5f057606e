using System.Text.RegularExpressions;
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
            Check = settings =>
                (settings.Feed ?? settings.List) is { Length: > 0 } given && !Record().IsMatch(given)
                    ? new(
                        settings.Feed is null ? nameof(settings.List) : nameof(settings.Feed),
                        "it must be an at:// address, or that of the page at bsky.app"
                    )
                : settings.HasLogin && settings.Url == PublicServer
                    ? new(nameof(settings.Url), $"this server takes no login; use {LoginServer} or your own")
                : null,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var (settings, stream, client) = (poll.Settings, poll.Settings.ChosenStream!, new BlueskyClient(poll));
        var (method, key, label) = stream.Name switch
        {
            "user" => ("getAuthorFeed", "actor", $"@{settings.BareUser}"),
            "feed" => ("getFeed", "feed", settings.Feed!.TrimEnd('/').Split('/')[^1]),
            "list" => ("getListFeed", "list", "List"),
            _ => ("getTimeline", "", stream.Label),
        };
        var value =
            key == "actor" ? settings.BareUser
            : key == "" ? null
            : await ResolveAsync(poll, client, settings.Feed ?? settings.List!, cancellation);
        var title = $"{label} · Bluesky";
        var statuses = new BlueskyStatuses(poll.Origin(title, new Uri(BlueskyStatuses.Site)), settings.HasCredentials);
        await new CatchUp(poll, title, async next =>
        {
            var reply = await client.GetAsync(
                $"app.bsky.feed.{method}",
                [(key, value), ("limit", "100"), ("cursor", next)],
                cancellation
            );
            var items = reply.Field("feed").Posts("Bluesky");
            return
                key == "actor"
                && !settings.HasCredentials
                && items.Any(item => item.Object("reason") is null && BlueskyStatuses.NeedsLogin(item.Field("post")))
                ? throw new SourceException("This account shows its posts only to those who are logged in.")
                {
                    NeedsLogin = true,
                }
                : new StreamPage(statuses.List(items), reply.Text("cursor"));
        }) { IsOrdered = stream.Name != "feed" }.RunAsync(cancellation);
    }

    /// <summary>The at:// address of a feed or list, with its owner as a DID.</summary>
    private static async Task<string> ResolveAsync(
        Poll poll,
        BlueskyClient client,
        string given,
        CancellationToken cancellation
    )
    {
        var parts = Record().Match(given).Groups;
        var owner = parts["owner"].Value;
        var did = owner.StartsWith("did:", StringComparison.Ordinal)
            ? owner
            : poll.Recall<string>("owner")
                ?? (
                    await client.GetAsync("com.atproto.identity.resolveHandle", [("handle", owner)], cancellation)
                ).Text("did");
        poll.Remember("owner", did ?? throw new SourceException($"The server knows no handle {Excerpt.Quote(owner)}."));
        return $"at://{did}/{(parts["feed"].Success ? "app.bsky.feed.generator" : "app.bsky.graph.list")}/{parts["key"].Value}";
    }

    private static DetectedSource? Recognise(SourceSettings given)
    {
        var at = given with { Url = given.HasLogin ? LoginServer : PublicServer };
        var found = Record().Match(given.Url) is { Success: true } record
            ? record.Groups["feed"].Success
                ? at with
                {
                    Stream = "feed",
                    Feed = given.Url,
                }
                : at with
                {
                    Stream = "list",
                    List = given.Url,
                }
            : Actor().Match(given.Url) is { Success: true } actor
                ? at with
                {
                    Stream = "user",
                    User = actor.Groups["actor"].Value,
                }
                : null;
        return found is null ? null : new DetectedSource(found, IsSure: true);
    }

    [GeneratedRegex(
        @"^(at://|https://bsky\.app/profile/)(?<owner>[\w.:%-]+)/((?<feed>feed|app\.bsky\.feed\.generator)|lists|app\.bsky\.graph\.list)/(?<key>[\w.:~-]+)/?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Record();

    // A bare domain is more often a site than a handle, so it needs its @.
    [GeneratedRegex(
        @"^(@(?<actor>[\w-]+(\.[\w-]+)+)|(https://)?(?<actor>[\w-]+\.bsky\.social)/?|(at://)?(?<actor>did:(plc|web):[\w.%-]+)|https://bsky\.app/profile/(?<actor>[\w.:%-]+)/?)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Actor();
}
