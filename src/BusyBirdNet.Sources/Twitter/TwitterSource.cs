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

    // Version 1 of the favourites has only numbered pages.
    private const string NumberedPagesPath = "favorites";

    // Version 1.1 answers a missing or bad login with 400 and one of these codes.
    private static readonly string[] LoginErrorCodes = ["215", "89", "32"];

    public Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var stream = settings.ChosenStream!;
        var title = settings.TitleAtHost(LabelOf(settings, stream));
        var mapper = new TweetMapper(settings.Address, poll.Origin(title, null));
        if (stream.IsLive)
        {
            return new TwitterStream(poll, mapper, title).ListenAsync(cancellation);
        }

        var catchUp = new CatchUp(poll, title, next => ReadPageAsync(poll, mapper, next, cancellation))
        {
            // These two are in the order of the favouring or retweeting, which the tweets do not show.
            IsOrdered = stream.Name is not ("favourites" or "retweets-of-me"),
        };
        return catchUp.RunAsync(cancellation);
    }

    private static string LabelOf(SourceSettings settings, StreamKind stream)
    {
        if (stream.Name == "user" && settings.BareUser.Length > 0)
        {
            return $"@{settings.BareUser}";
        }

        return settings.Query ?? settings.List ?? stream.Label;
    }

    /// <param name="next">A page number or a <c>max_id</c>, as the path requires; null for the newest page.</param>
    private static async Task<StreamPage> ReadPageAsync(
        Poll poll,
        TweetMapper mapper,
        string? next,
        CancellationToken cancellation
    )
    {
        var (path, response) = await FetchFromAnyPathAsync(poll, next, cancellation);
        var statuses = mapper.List(TwitterApi.Parse(response, poll.Settings, poll));
        poll.WriteCursor(PathSlot, path);

        if (statuses.Count == 0)
        {
            return new StreamPage(statuses, null);
        }

        if (path == NumberedPagesPath)
        {
            return new StreamPage(statuses, AddToNumber(next ?? "1", +1));
        }

        // Friendica's max_id is exclusive for direct messages. Where it is not, one message is merely listed again.
        if (path.StartsWith("direct_messages", StringComparison.Ordinal))
        {
            return new StreamPage(statuses, statuses[^1].Position);
        }

        // max_id is inclusive, so the next page starts one below the last id.
        return new StreamPage(statuses, AddToNumber(statuses[^1].Position, -1));
    }

    /// <summary>Tries the stream's paths until one exists, starting with the one that last worked.</summary>
    private static async Task<(string Path, FetchResponse Response)> FetchFromAnyPathAsync(
        Poll poll,
        string? next,
        CancellationToken cancellation
    )
    {
        var settings = poll.Settings;
        var lastGoodPath = poll.ReadCursor<string>(PathSlot);
        var untried = new Queue<string>(
            TwitterApi.StreamPaths(settings).OrderByDescending(path => path == lastGoodPath)
        );
        while (true)
        {
            var path = untried.Dequeue();
            var request = TwitterApi.CreateRequest(
                settings,
                poll.Clock,
                path,
                BuildQuery(settings, path, next),
                form: []
            );
            var response = await poll.Web.SendAsync(request, cancellation);
            if (response.IsSuccess)
            {
                return (path, response);
            }

            if (response.Status != 404 || untried.Count == 0)
            {
                throw poll.CreateRefusalError(request, response, needsLogin: HasLoginError(response));
            }
        }
    }

    private static bool HasLoginError(FetchResponse response)
    {
        var errors = ApiReplies.Parse(response.Body)?.Items("errors") ?? [];
        return errors.Any(error => LoginErrorCodes.Contains(error.Text("code")));
    }

    /// <summary>Null unless the text is a number and the sum is positive.</summary>
    private static string? AddToNumber(string? number, int step)
    {
        if (!Int128.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var value))
        {
            return null;
        }

        var sum = value + step;
        return sum > 0 ? sum.ToString(CultureInfo.InvariantCulture) : null;
    }

    private static (string Name, string? Value)[] BuildQuery(SourceSettings settings, string path, string? next) =>
        [
            .. StreamParameters(settings, path),
            ("count", PageSize),
            ("include_entities", "true"),
            ("include_rts", "true"),
            ("include_ext_alt_text", "true"),
            ("tweet_mode", "extended"),
            (path == NumberedPagesPath ? "page" : "max_id", next),
        ];

    /// <summary>The parameters that say which search, list or user is meant.</summary>
    private static (string Name, string? Value)[] StreamParameters(SourceSettings settings, string path)
    {
        var user = settings.BareUser.Length > 0 ? settings.BareUser : null;
        var isUserId = user is not null && user.All(char.IsAsciiDigit);
        return path switch
        {
            "search" => [("q", settings.Query), ("rpp", PageSize), ("result_type", "recent")],
            "search/tweets" => [("q", settings.Query), ("result_type", "recent")],
            "lists/statuses" => ListParameters(settings.List!),
            "favorites" => [("id", user), ("screen_name", isUserId ? null : user)],
            _ when settings.List is not null => [("per_page", PageSize)],
            _ => [(isUserId ? "user_id" : "screen_name", user)],
        };
    }

    private static (string Name, string? Value)[] ListParameters(string list)
    {
        if (list.TrimStart('@').Split('/') is [var owner, var slug])
        {
            return [("owner_screen_name", owner), ("slug", slug)];
        }

        return [("list_id", list)];
    }
}
