using System.Globalization;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>A timeline of a server that speaks Twitter's API, v1 or v1.1.</summary>
internal sealed class TwitterSource : ISourceType
{
    private const string PathSlot = "path";
    private const string PageSize = "100";

    public Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var (settings, stream) = (poll.Settings, poll.Settings.ChosenStream!);
        var title = settings.TitleAtHost(
            stream.Name == "user" && settings.BareUser.Length > 0
                ? $"@{settings.BareUser}"
                : settings.Query ?? settings.List ?? stream.Label
        );
        var tweets = new Tweets(settings.Address, poll.Origin(title, null));
        if (stream.IsLive)
        {
            return new TwitterStream(poll, tweets, title).ListenAsync(cancellation);
        }

        // These two are in the order of the favouring or retweeting, which the tweets do not show.
        return new CatchUp(poll, title, next => ReadPageAsync(poll, tweets, next, cancellation))
        {
            IsOrdered = stream.Name is not ("favourites" or "retweets-of-me"),
        }.RunAsync(cancellation);
    }

    private static async Task<StreamPage> ReadPageAsync(
        Poll poll,
        Tweets tweets,
        string? next,
        CancellationToken cancellation
    )
    {
        var settings = poll.Settings;
        var paths = TwitterKind.Paths(settings).OrderBy(path => path != poll.Recall<string>(PathSlot)).ToList();
        for (var i = 0; ; i++)
        {
            // The first version of favourites has numbered pages alone.
            var numbered = paths[i] == "favorites";
            var target = settings.Home.At(
                $"{paths[i]}.{(settings.IsXml() ? "xml" : "json")}",
                [.. Query(settings, paths[i]), (numbered ? "page" : "max_id", next)]
            );
            var request = new FetchRequest(target, OAuth.CredentialsOf(settings, poll.Clock, []))
            {
                Accept = settings.IsXml() ? "application/xml" : "application/json",
            };
            var answer = await poll.Web.SendAsync(request, cancellation);
            if (answer.Status == 404 && i + 1 < paths.Count)
            {
                continue;
            }

            var reply =
                !answer.IsSuccess ? throw poll.Refusal(request, answer, needsLogin: WantsLogin(answer))
                : settings.IsXml() ? TwitterXml.ToJson(answer.Body, poll.Web.Limits.MaxXmlDepth)
                : answer.Json();
            var listed = tweets.List(reply);
            poll.Remember(PathSlot, paths[i]);

            // Its max_id is inclusive.
            var following =
                numbered ? Step(next ?? "1", +1)
                : listed is [.., var last] ? Step(last.Position, -1)
                : null;
            return new StreamPage(listed, listed.Count == 0 ? null : following);
        }
    }

    // Version 1.1 answers a missing login with 400 and this code.
    private static bool WantsLogin(FetchResponse answer) =>
        ApiReplies.Parse(answer.Body)?.Items("errors").Any(error => error.Text("code") is "215" or "89" or "32")
        == true;

    private static string? Step(string? number, int by) =>
        Int128.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var value) && value + by > 0
            ? (value + by).ToString(CultureInfo.InvariantCulture)
            : null;

    private static IEnumerable<(string Name, string? Value)> Query(SourceSettings settings, string path)
    {
        var user = settings.BareUser.Length > 0 ? settings.BareUser : null;
        (string, string?)[] own = path switch
        {
            "search" => [("q", settings.Query), ("rpp", PageSize), ("result_type", "recent")],
            "search/tweets" => [("q", settings.Query), ("result_type", "recent")],
            "lists/statuses" => settings.List!.TrimStart('@').Split('/') is [var owner, var slug]
                ? [("owner_screen_name", owner), ("slug", slug)]
                : [("list_id", settings.List)],
            "favorites" => [("id", user), ("screen_name", user?.All(char.IsAsciiDigit) == true ? null : user)],
            _ when settings.List is not null => [("per_page", PageSize)],
            _ => [(user?.All(char.IsAsciiDigit) == true ? "user_id" : "screen_name", user)],
        };
        return
        [
            .. own,
            ("count", PageSize),
            ("include_entities", "true"),
            ("include_rts", "true"),
            ("include_ext_alt_text", "true"),
            ("tweet_mode", "extended"),
        ];
    }
}
