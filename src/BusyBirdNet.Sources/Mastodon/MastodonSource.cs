using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>A timeline of a server that speaks Mastodon's client API.</summary>
internal sealed partial class MastodonSource : ISourceType
{
    private const string UserSlot = "user";
    private const string ListSlot = "list";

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
        var (path, label) = await LocateStreamAsync(poll, cancellation);
        var local = settings.ChosenStream!.Name == "local" ? "true" : null;
        var title = settings.TitleAtHost(label);
        var mapper = new MastodonMapper(settings.Site, poll.Origin(title, settings.Site));
        await new CatchUp(poll, title, ReadPageAsync).RunAsync(cancellation);

        async Task<StreamPage> ReadPageAsync(string? maxId)
        {
            var target = settings.HomeTarget.At($"api/v1/{path}", ("limit", "40"), ("local", local), ("max_id", maxId));
            var response = await GetAsync(poll, target, cancellation);
            if (response.Status == (int)HttpStatusCode.PartialContent)
            {
                throw new SourceException(
                    $"{FetchErrors.Site(response.Address)} is rebuilding the timeline, which takes a few minutes."
                );
            }

            var statuses = mapper.List(response.Json());
            return new StreamPage(statuses, NextMaxId(response, statuses));
        }
    }

    private static async Task<(string Path, string? Label)> LocateStreamAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var stream = settings.ChosenStream!;
        switch (stream.Name)
        {
            case "local":
                return ("timelines/public", stream.Label);
            case "tag":
                return ($"timelines/tag/{settings.BareTag.EscapeSegment()}", $"#{settings.BareTag}");
            case "list":
                var listId = await ResolveIdAsync(poll, ListSlot, settings.List!, FindListAsync, cancellation);
                return ($"timelines/list/{listId.EscapeSegment()}", settings.List);
            case "user":
                var accountId = await ResolveIdAsync(poll, UserSlot, settings.BareUser, FindAccountAsync, cancellation);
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

    private static async Task<FetchResponse> GetAsync(Poll poll, FetchTarget target, CancellationToken cancellation)
    {
        var request = new FetchRequest(target, Credentials.Of(poll.Settings));
        var response = await poll.Web.SendAsync(request, cancellation);
        if (!response.IsSuccess)
        {
            // Mastodon answers 422 to a token without a user, and 403 to one without the scope.
            var needsLogin =
                response.Status is 403 or 422 && ApiReplies.Parse(response.Body)?.Text("error") is not null;
            throw poll.CreateRefusalError(request, response, needsLogin);
        }

        return response;
    }

    /// <summary>The id of a user or a list. A name is looked up once, and its id is then kept in the cursor.</summary>
    /// <param name="slot">Where the id is kept, and also what the error calls the thing.</param>
    private static async Task<string> ResolveIdAsync(
        Poll poll,
        string slot,
        string nameOrId,
        Func<Poll, string, CancellationToken, Task<JsonElement>> lookUp,
        CancellationToken cancellation
    )
    {
        var id = nameOrId.All(char.IsAsciiDigit) ? nameOrId : poll.ReadCursor<string>(slot);
        if (id is null)
        {
            var found = await lookUp(poll, nameOrId, cancellation);
            id = found.Text("id");
        }

        poll.WriteCursor(slot, id);
        return id ?? throw new SourceException($"The server knows no {slot} {Excerpt.Quote(nameOrId)}.");
    }

    private static async Task<JsonElement> FindAccountAsync(Poll poll, string name, CancellationToken cancellation)
    {
        var target = poll.Settings.HomeTarget.At("api/v1/accounts/lookup", ("acct", name));
        var response = await GetAsync(poll, target, cancellation);
        return response.Json();
    }

    private static async Task<JsonElement> FindListAsync(Poll poll, string name, CancellationToken cancellation)
    {
        var response = await GetAsync(poll, poll.Settings.HomeTarget.At("api/v1/lists"), cancellation);
        var lists = response.Json().Posts("Mastodon");
        return lists.FirstOrDefault(list =>
            name.Equals(list.Text("title"), StringComparison.OrdinalIgnoreCase) || name == list.Text("id")
        );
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
                User = handle.Groups["user"].Value,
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
                return settings.AtSite() with { Stream = "user", User = page[1..] };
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

    private static bool IsProfilePage(string segment) =>
        segment.Length > 1 && segment.StartsWith('@') && !segment.EndsWith(".rss", StringComparison.Ordinal);

    [GeneratedRegex($"^{HandleUser}@{HandleServer}$", RegexOptions.ExplicitCapture)]
    private static partial Regex Handle();

    [GeneratedRegex(MaxIdParameter + RestOfLinkUrl + RelNext, RegexOptions.ExplicitCapture)]
    private static partial Regex NextLink();
}
