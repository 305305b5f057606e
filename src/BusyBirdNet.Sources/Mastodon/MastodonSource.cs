using System.Net;
using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>A timeline of a server that speaks Mastodon's client API.</summary>
internal sealed partial class MastodonSource : ISourceType
{
    private const int PageSize = 40;

    private const string HandleUser = @"(@|acct:)?(?<user>[\w.-]+)";
    private const string HandleServer = @"(?<server>[\w-]+(\.[\w-]+)+(:[0-9]{1,5})?)";

    // A Link header reads: <https://host/path?max_id=123>; rel="next"
    private const string MaxIdParameter = "[?&]max_id=(?<id>[^&>]{1,200})";
    private const string RestOfLinkUrl = "[^>]{0,2000}>";
    private const string RelNext = @"\s*;\s*rel=""?next";

    public static SourceKind Kind { get; } =
        new("mastodon", "Mastodon", "The server, as https://mastodon.example/.")
        {
            Reader = typeof(MastodonSource),
            Abilities = MastodonSender.Abilities,
            Streams =
            [
                new("home", "Home") { NeedsLogin = true },
                new("public", "Federated"),
                new("local", "Local"),
                new("tag", "A hashtag", SourceKey.Tag),
                new("list", "A list", SourceKey.List("Its title or id.")) { NeedsLogin = true },
                new("user", "A user's posts", SourceKey.User("A name such as wren or wren@other.example, or an id.")),
                new("notifications", "Notifications") { NeedsLogin = true },
            ],
            Login =
            [
                SourceKey.Token with
                {
                    Hint =
                        "From Preferences, Development on the server, with the read scope, "
                        + "and write if you want to send.",
                },
            ],
            RecogniseAddress = Recognise,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var stream = settings.ChosenStream!.Name;
        var lookup = new MastodonLookup(poll, cancellation);
        var (path, label) = await LocateStreamAsync(settings, lookup);
        var server = lookup.FoundServer ?? settings.HomeTarget;
        var site = lookup.FoundServer?.Address ?? settings.Site;
        var local = stream == "local" ? "true" : null;
        var title = settings.TitleAtHost(label);
        var mapper = new MastodonMapper(site, poll.Origin(title, site), MastodonFilters.ContextOf(stream));
        int? countFromTop = null;
        await new CatchUp(poll, title, ReadPageAsync).RunAsync(cancellation);

        async Task<StreamPage> ReadPageAsync(string? maxId)
        {
            var target = server.At($"api/v1/{path}", ("limit", $"{PageSize}"), ("local", local), ("max_id", maxId));
            var response = await poll.GetAsync(target, cancellation);
            if (response.Status == (int)HttpStatusCode.PartialContent)
            {
                throw new SourceException(
                    $"{FetchErrors.Site(response.Address)} is rebuilding the timeline, which takes a few minutes."
                );
            }

            var statuses = mapper.List(response.Json());
            var page = new StreamPage(statuses, NextMaxId(response, statuses));
            countFromTop = (maxId is null ? 0 : countFromTop) + statuses.Count;

            // No server cuts a user's posts short, nor a timeline to less than a page. What was read last is deleted.
            var isWholeHistory = statuses.Count == 0 && (stream == "user" || countFromTop < PageSize);
            return isWholeHistory ? page with { Bottom = "" } : page;
        }
    }

    private static async Task<(string Path, string? Label)> LocateStreamAsync(
        SourceSettings settings,
        MastodonLookup lookup
    )
    {
        var stream = settings.ChosenStream!;
        switch (stream.Name)
        {
            case "local":
                return ("timelines/public", stream.Label);
            case "tag":
                return ($"timelines/tag/{settings.BareTag.EscapeSegment()}", $"#{settings.BareTag}");
            case "list":
                var listId = await lookup.ListIdAsync();
                return ($"timelines/list/{listId.EscapeSegment()}", settings.List);
            case "user":
                var accountId = await lookup.UserIdAsync();
                return ($"accounts/{accountId.EscapeSegment()}/statuses", $"@{settings.BareUser}");
            case "notifications":
                return ("notifications", stream.Label);
            default:
                return ($"timelines/{stream.Name}", stream.Label);
        }
    }

    private static string? NextMaxId(FetchResponse response, IReadOnlyList<ListedStatus> statuses)
    {
        // Only the id is taken from the header, so the token is never sent to an address that the server names.
        var link = NextLink().Match(response.Header("Link") ?? "");
        if (link.Success)
        {
            return Uri.UnescapeDataString(link.Groups["id"].Value);
        }

        return statuses.Count > 0 ? statuses[^1].Position : null;
    }

    private static DetectedSource? Recognise(SourceSettings settings)
    {
        var handle = Handle().Match(settings.Url);
        if (handle.Success)
        {
            var userPosts = settings with
            {
                Url = $"https://{handle.Groups["server"].Value}/",
                Stream = "user",
                User = AsName(handle.Groups["user"].Value),
            };
            return new DetectedSource(userPosts, IsSure: true);
        }

        var recognised = RecognisePath(settings);
        return recognised is null ? null : new DetectedSource(recognised);
    }

    private static SourceSettings? RecognisePath(SourceSettings settings)
    {
        switch (settings.PathSegments())
        {
            case [var page] when IsProfilePage(page):
                return settings.AtSite() with { Stream = "user", User = AsName(page[1..]) };
            case ["users", var user] when !user.Contains('.'):
                return settings.AtSite() with { Stream = "user", User = user };
            case ["tags", var tag] when !tag.Contains('.'):
                return settings.AtSite() with { Stream = "tag", Tag = tag };
            case ["lists", var list] when list.All(char.IsAsciiDigit):
                return settings.AtSite() with { Stream = "list", List = list };
            case ["public"]:
            case ["api", "v1", "timelines", "public"]:
                return settings.AtSite() with { Stream = "public" };
            case ["public", "local"]:
                return settings.AtSite() with { Stream = "local" };
            case ["api", "v1", "timelines", "home"]:
                return settings.AtSite() with { Stream = "home" };
            default:
                return null;
        }
    }

    // Digits alone would be taken for an id.
    private static string AsName(string user) => user.All(char.IsAsciiDigit) ? $"@{user}" : user;

    private static bool IsProfilePage(string segment) =>
        segment.Length > 1 && segment.StartsWith('@') && !segment.EndsWith(".rss", StringComparison.Ordinal);

    [GeneratedRegex($"^{HandleUser}@{HandleServer}$", RegexOptions.ExplicitCapture)]
    private static partial Regex Handle();

    [GeneratedRegex(MaxIdParameter + RestOfLinkUrl + RelNext, RegexOptions.ExplicitCapture)]
    private static partial Regex NextLink();
}
