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
                        "From Preferences, Development on the server, with the read scope, and write if you want to send.",
                },
            ],
            RecogniseAddress = Recognise,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var (settings, stream) = (poll.Settings, poll.Settings.ChosenStream!);
        var (path, label) = stream.Name switch
        {
            "local" => ("timelines/public", stream.Label),
            "tag" => ($"timelines/tag/{settings.BareTag.Segment()}", $"#{settings.BareTag}"),
            "list" => ($"timelines/list/{(await ListIdAsync(poll, cancellation)).Segment()}", settings.List),
            "user" => (
                $"accounts/{(await AccountIdAsync(poll, cancellation)).Segment()}/statuses",
                $"@{settings.BareUser}"
            ),
            "notifications" => ("notifications", stream.Label),
            _ => ($"timelines/{stream.Name}", stream.Label),
        };
        var title = settings.TitleAtHost(label);
        var statuses = new MastodonStatuses(settings.Site, poll.Origin(title, settings.Site));
        await new CatchUp(poll, title, async next =>
        {
            var target = settings.Home.At(
                $"api/v1/{path}",
                ("limit", "40"),
                ("local", stream.Name == "local" ? "true" : null),
                ("max_id", next)
            );
            var answer = await AskAsync(poll, target, cancellation);
            var listed =
                answer.Status == 206
                    ? throw new SourceException(
                        $"{FetchErrors.Site(answer.Address)} is rebuilding the timeline, which takes a few minutes."
                    )
                    : statuses.List(answer.Json());

            // Only the id is taken from the header, so the token goes nowhere that the server names.
            var linked = NextLink().Match(answer.Header("Link") ?? "");
            return new StreamPage(
                listed,
                linked.Success ? Uri.UnescapeDataString(linked.Groups["id"].Value)
                    : listed is [.., var last] ? last.Position
                    : null
            );
        }).RunAsync(cancellation);
    }

    private static async Task<FetchResponse> AskAsync(Poll poll, FetchTarget target, CancellationToken cancellation)
    {
        var request = new FetchRequest(target, Credentials.Of(poll.Settings));
        var answer = await poll.Web.SendAsync(request, cancellation);

        // 422 is its answer to a token without a user, and 403 to one without the scope.
        return answer.IsSuccess
            ? answer
            : throw poll.Refusal(
                request,
                answer,
                needsLogin: answer.Status is 403 or 422 && ApiReplies.Parse(answer.Body)?.Text("error") is not null
            );
    }

    private static Task<string> AccountIdAsync(Poll poll, CancellationToken cancellation) =>
        IdAsync(poll, poll.Settings.BareUser, "user", async name =>
            (await AskAsync(poll, poll.Settings.Home.At("api/v1/accounts/lookup", ("acct", name)), cancellation)).Json()
        );

    private static Task<string> ListIdAsync(Poll poll, CancellationToken cancellation) =>
        IdAsync(poll, poll.Settings.List!, "list", async name =>
            (await AskAsync(poll, poll.Settings.Home.At("api/v1/lists"), cancellation))
                .Json()
                .Posts("Mastodon")
                .FirstOrDefault(list =>
                    name.Equals(list.Text("title"), StringComparison.OrdinalIgnoreCase) || name == list.Text("id")
                )
        );

    private static async Task<string> IdAsync(
        Poll poll,
        string name,
        string what,
        Func<string, Task<JsonElement>> lookUp
    )
    {
        var id = name.All(char.IsAsciiDigit) ? name : poll.Recall<string>(what) ?? (await lookUp(name)).Text("id");
        poll.Remember(what, id);
        return id ?? throw new SourceException($"The server knows no {what} {Excerpt.Quote(name)}.");
    }

    private static DetectedSource? Recognise(SourceSettings given)
    {
        if (Handle().Match(given.Url) is { Success: true, Groups: var handle })
        {
            return new DetectedSource(
                given with
                {
                    Url = $"https://{handle["server"].Value}/",
                    Stream = "user",
                    User = handle["user"].Value,
                },
                IsSure: true
            );
        }

        return given.PathSegments() switch
        {
            [['@', _, ..] user] when !user.EndsWith(".rss", StringComparison.Ordinal) => new(
                given.AtSite() with
                {
                    Stream = "user",
                    User = user[1..],
                }
            ),
            ["users", var user] when !user.Contains('.') => new(given.AtSite() with { Stream = "user", User = user }),
            ["tags", var tag] when !tag.Contains('.') => new(given.AtSite() with { Stream = "tag", Tag = tag }),
            ["lists", var list] when list.All(char.IsAsciiDigit) => new(
                given.AtSite() with
                {
                    Stream = "list",
                    List = list,
                }
            ),
            ["public"] => new(given.AtSite() with { Stream = "public" }),
            ["public", "local"] => new(given.AtSite() with { Stream = "local" }),
            ["api", "v1", "timelines", ("home" or "public") and var stream] => new(
                given.AtSite() with
                {
                    Stream = stream,
                }
            ),
            _ => null,
        };
    }

    [GeneratedRegex(
        @"^(@|acct:)?(?<user>[\w.-]+)@(?<server>[\w-]+(\.[\w-]+)+(:[0-9]{1,5})?)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Handle();

    [GeneratedRegex(@"[?&]max_id=(?<id>[^&>]{1,200})[^>]{0,2000}>\s*;\s*rel=""?next", RegexOptions.ExplicitCapture)]
    private static partial Regex NextLink();
}
