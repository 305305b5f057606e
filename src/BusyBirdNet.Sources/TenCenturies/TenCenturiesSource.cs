using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>A timeline of a 10Centuries site.</summary>
internal sealed class TenCenturiesSource : ISourceType
{
    private const string PostTypes = "post.note,post.article,post.bookmark,post.quotation,post.location,post.photo";

    public static SourceKind Kind { get; } =
        new("10centuries", "10Centuries", "The site, as https://host/.")
        {
            Reader = typeof(TenCenturiesSource),
            Abilities = TenCenturiesSender.Abilities,
            Streams =
            [
                new("home", "Home") { NeedsLogin = true },
                new("global", "Global"),
                new("mentions", "Mentions") { NeedsLogin = true },
            ],
            Login = [SourceKey.Token],
            RecogniseAddress = Recognise,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var stream = settings.ChosenStream!;
        var expiries = new PostExpiries(poll);
        await expiries.DeleteExpiredAsync(cancellation);
        if (stream.NeedsLogin)
        {
            await CheckLoginAsync(poll, cancellation);
        }

        var title = settings.TitleAtHost(stream.Label);
        var mapper = new TenCenturiesMapper(settings.Site, poll.Origin(title, settings.Site));
        await new CatchUp(poll, title, ReadPageAsync).RunAsync(cancellation);
        expiries.ScheduleNextPoll();

        async Task<StreamPage> ReadPageAsync(string? until)
        {
            var posts = await GetPostsAsync(poll, stream, until, cancellation);
            expiries.Track(posts, mapper);
            return ToPage(posts, mapper, until);
        }
    }

    private static DetectedSource? Recognise(SourceSettings settings)
    {
        var path = settings.PathSegments();
        if (path is not ["api", "posts", "global" or "home" or "mentions"])
        {
            return null;
        }

        return new DetectedSource(settings.AtSite() with { Stream = path[^1] });
    }

    private static async Task<IReadOnlyList<JsonElement>> GetPostsAsync(
        Poll poll,
        StreamKind stream,
        string? until,
        CancellationToken cancellation
    )
    {
        // Paging is by "until", because with "since" the server drops posts at both ends of a backlog.
        var target = poll.Settings.HomeTarget.At(
            $"api/posts/{stream.Name}",
            ("types", PostTypes),
            ("count", "100"),
            ("until", until)
        );
        var request = TenCenturiesApi.CreateRequest(poll.Settings, target);
        var response = await SendAsync(poll, request, cancellation);
        if (!response.IsSuccess)
        {
            throw poll.CreateRefusalError(request, response, needsLogin: response.Status == 403);
        }

        var data = response.Json().Field("data");
        var posts = data.ValueKind == JsonValueKind.False ? [] : data.Posts(Kind.Label);
        if (posts.Count == 0 && until is not null && stream.NeedsLogin)
        {
            await CheckLoginAsync(poll, cancellation);
        }

        return posts;
    }

    private static StreamPage ToPage(IReadOnlyList<JsonElement> posts, TenCenturiesMapper mapper, string? until)
    {
        var bottom = posts.Min(LatestSortTime)?.ToUnixTimeSeconds();
        var nextUntil = bottom;
        if (bottom is not null && until is not null)
        {
            // "until" is inclusive, so paging would stall at a second on which two pages end.
            nextUntil = Math.Min(bottom.Value, long.Parse(until, CultureInfo.InvariantCulture) - 1);
        }

        return new StreamPage(mapper.List(posts), nextUntil?.ToString(CultureInfo.InvariantCulture))
        {
            Bottom = bottom?.ToString(CultureInfo.InvariantCulture),
        };
    }

    // The server sorts some posts by their update and does not say which, so the next page starts at the latest time
    // that could be meant.
    private static DateTimeOffset? LatestSortTime(JsonElement post) =>
        new[] { TenCenturiesMapper.PublishedAt(post), TenCenturiesMapper.UpdatedAt(post) }.Max();

    // The timelines treat a revoked token as no token, and answer as if nothing were new.
    private static async Task CheckLoginAsync(Poll poll, CancellationToken cancellation)
    {
        if (!poll.Settings.HasCredentials && poll.Settings.Address.Query.Length == 0)
        {
            throw new SourceException("This stream needs a login; give the source a token.") { NeedsLogin = true };
        }

        var request = TenCenturiesApi.CreateRequest(poll.Settings, poll.Settings.HomeTarget.At("api/auth/status"));
        var response = await SendAsync(poll, request, cancellation);
        var isTokenRefused = IsTokenRefused(response);
        if (isTokenRefused || response.Status is 429 or >= 500)
        {
            throw poll.CreateRefusalError(request, response, needsLogin: isTokenRefused);
        }
    }

    private static bool IsTokenRefused(FetchResponse response)
    {
        if (response.Status is not (400 or 401 or 403))
        {
            return false;
        }

        var message = ApiReplies.Parse(response.Body)?.Field("meta").Text("text");
        return message is not null && message.Contains("token", StringComparison.OrdinalIgnoreCase);
    }

    private static async Task<FetchResponse> SendAsync(
        Poll poll,
        FetchRequest request,
        CancellationToken cancellation
    ) => TenCenturiesApi.WithBodyStatus(await poll.Web.SendAsync(request, cancellation));
}
