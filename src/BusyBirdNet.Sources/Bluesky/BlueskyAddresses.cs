using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Reads the handles and addresses by which people name a user, a feed or a list.</summary>
internal static partial class BlueskyAddresses
{
    private const string Feeds = "app.bsky.feed.generator";
    private const string Lists = "app.bsky.graph.list";

    // The parts of a feed's or a list's address.
    private const string RecordOwner = @"(at://|https://bsky\.app/profile/)(?<owner>[\w.:%-]+)";
    private const string RecordCollection = @"((?<feed>feed|app\.bsky\.feed\.generator)|lists|app\.bsky\.graph\.list)";
    private const string RecordKey = @"(?<key>[\w.:~-]+)";

    // The ways to name a user. A bare domain is more often a site than a handle, so such a handle needs its @.
    private const string DomainHandle = @"@(?<actor>[\w-]+(\.[\w-]+)+)";
    private const string HostedHandle = @"(https://)?(?<actor>[\w-]+\.bsky\.social)/?";
    private const string BareDid = @"(at://)?(?<actor>did:(plc|web):[\w.%-]+)";
    private const string ProfilePage = @"https://bsky\.app/profile/(?<actor>[\w.:%-]+)/?";

    /// <summary>The owner may be a handle. Null for any other address.</summary>
    public static RecordUri? ParseFeedOrList(string address)
    {
        var match = FeedOrList().Match(address);
        var collection = match.Groups["feed"].Success ? Feeds : Lists;
        return match.Success ? new RecordUri(match.Groups["owner"].Value, collection, match.Groups["key"].Value) : null;
    }

    public static SettingFault? Check(SourceSettings settings)
    {
        var address = settings.Feed ?? settings.List;
        if (!string.IsNullOrEmpty(address) && !FeedOrList().IsMatch(address))
        {
            var key = settings.Feed is null ? nameof(settings.List) : nameof(settings.Feed);
            return new SettingFault(key, "it must be an at:// address, or that of the page at bsky.app");
        }

        if (settings.HasLogin && settings.Url == BlueskyHosts.PublicServer)
        {
            return new SettingFault(
                nameof(settings.Url),
                $"this server takes no login; use {BlueskyHosts.LoginServer} or your own"
            );
        }

        return null;
    }

    /// <summary>With a login, <see cref="AccountLocator"/> later finds the account's own server.</summary>
    public static DetectedSource? Recognise(SourceSettings settings)
    {
        var atServer = settings with { Url = settings.HasLogin ? BlueskyHosts.LoginServer : BlueskyHosts.PublicServer };
        if (ParseFeedOrList(settings.Url) is { } record)
        {
            var chosen =
                record.Collection == Feeds
                    ? atServer with
                    {
                        Stream = "feed",
                        Feed = settings.Url,
                    }
                    : atServer with
                    {
                        Stream = "list",
                        List = settings.Url,
                    };
            return new DetectedSource(chosen, IsSure: true);
        }

        var actor = Actor().Match(settings.Url).Groups["actor"];
        if (!actor.Success)
        {
            return null;
        }

        // Beside a stream of another kind, the handle only says that this is on Bluesky.
        var namesOtherStream = settings.HasLogin && settings.Stream?.ToUpperInvariant() is not (null or "USER");
        var detected = namesOtherStream ? atServer : atServer with { Stream = "user", User = actor.Value };
        return new DetectedSource(detected, IsSure: true);
    }

    [GeneratedRegex($"^{RecordOwner}/{RecordCollection}/{RecordKey}/?$", RegexOptions.ExplicitCapture)]
    private static partial Regex FeedOrList();

    [GeneratedRegex($"^({DomainHandle}|{HostedHandle}|{BareDid}|{ProfilePage})$", RegexOptions.ExplicitCapture)]
    private static partial Regex Actor();
}
