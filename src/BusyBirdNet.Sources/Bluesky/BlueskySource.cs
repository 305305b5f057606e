using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>A feed of Bluesky, read with or without a login.</summary>
internal sealed class BlueskySource(BlueskyHosts? hosts = null) : ISourceType
{
    public static SourceKind Kind { get; } =
        new(
            "bluesky",
            "Bluesky",
            $"The server: {BlueskyHosts.LoginServer} or your own with a login, {BlueskyHosts.PublicServer} without."
        )
        {
            Reader = typeof(BlueskySource),
            Abilities = BlueskySender.Abilities,
            Streams =
            [
                new("home", "Following") { NeedsLogin = true },
                new("notifications", "Notifications") { NeedsLogin = true },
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
            RecogniseAddress = BlueskyAddresses.Recognise,
            Check = BlueskyAddresses.Check,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var client = new BlueskyClient(poll, hosts);
        var moderation = await Moderation.LoadAsync(client, poll.Clock.GetUtcNow(), cancellation);
        if (poll.Settings.ChosenStream!.Name == "notifications")
        {
            await ReadNotificationsAsync(poll, client, moderation, cancellation);
        }
        else
        {
            await ReadFeedAsync(poll, client, moderation, cancellation);
        }
    }

    private static Task ReadNotificationsAsync(
        Poll poll,
        BlueskyClient client,
        Moderation moderation,
        CancellationToken cancellation
    )
    {
        const string Title = "Notifications · Bluesky";
        var notifications = new BlueskyNotifications(
            poll,
            client,
            moderation,
            poll.Origin(Title, new Uri(BlueskyPages.Site))
        );
        return new CatchUp(poll, Title, cursor => notifications.ReadPageAsync(cursor, cancellation)).RunAsync(
            cancellation
        );
    }

    private static async Task ReadFeedAsync(
        Poll poll,
        BlueskyClient client,
        Moderation moderation,
        CancellationToken cancellation
    )
    {
        var settings = poll.Settings;
        var stream = settings.ChosenStream!;
        var feed = await new FeedLocator(poll, client, cancellation).LocateAsync();
        moderation.WantedAuthor = feed.Author;

        var title = $"{feed.Label} · Bluesky";
        var origin = poll.Origin(title, new Uri(BlueskyPages.Site));
        var mapper = new BlueskyMapper(origin, settings.HasCredentials, moderation);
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

            await moderation.LearnLabelsAsync(client, items, cancellation);
            return new StreamPage(mapper.List(items), reply.Text("cursor"));
        }
    }

    // An item with a reason, such as a repost, may be another account's.
    private static bool IsOwnPostThatNeedsLogin(JsonElement item) =>
        item.Object("reason") is null && BlueskyMapper.NeedsLogin(item.Field("post"));
}
