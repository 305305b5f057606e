using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>A timeline of a 10Centuries site.</summary>
internal sealed class TenCenturiesSource : ISourceType
{
    private const string Types = "post.note,post.article,post.bookmark,post.quotation,post.location,post.photo";
    private const string ExpirySlot = "expiries";
    private const int MaxExpiries = 2000;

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
            RecogniseAddress = given =>
                given.PathSegments() is ["api", "posts", ("global" or "home" or "mentions") and var stream]
                    ? new DetectedSource(given.AtSite() with { Stream = stream })
                    : null,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var (settings, stream) = (poll.Settings, poll.Settings.ChosenStream!);
        var expiries = await RemoveExpiredAsync(poll, cancellation);
        if (stream.NeedsLogin)
        {
            await CheckLoginAsync(poll, cancellation);
        }

        var title = settings.TitleAtHost(stream.Label);
        var statuses = new TenCenturiesStatuses(settings.Site, poll.Origin(title, settings.Site));
        await new CatchUp(poll, title, async until =>
        {
            // With "since", the server drops posts at both ends of a backlog.
            var (request, answer) = await AskAsync(
                poll,
                settings.Home.At($"api/posts/{stream.Name}", ("types", Types), ("count", "100"), ("until", until)),
                cancellation
            );
            var data = answer.IsSuccess
                ? answer.Json().Field("data")
                : throw poll.Refusal(request, answer, needsLogin: answer.Status == 403);
            var posts = data.ValueKind == JsonValueKind.False ? [] : data.Posts(Kind.Label);
            if (posts.Count == 0 && until is not null && stream.NeedsLogin)
            {
                await CheckLoginAsync(poll, cancellation);
            }

            foreach (
                var post in posts.Where(post =>
                    TenCenturiesStatuses.Expiry(post) > poll.Clock.GetUtcNow()
                    || expiries.ContainsKey(statuses.Id(post))
                )
            )
            {
                expiries[statuses.Id(post)] = TenCenturiesStatuses.Expiry(post) ?? DateTimeOffset.MaxValue;
            }

            poll.Remember(
                ExpirySlot,
                expiries
                    .Where(expiry => expiry.Value < DateTimeOffset.MaxValue)
                    .OrderBy(expiry => expiry.Value)
                    .Take(MaxExpiries)
                    .ToDictionary()
            );
            return PageOf(posts, statuses, until);
        }).RunAsync(cancellation);

        if (expiries.Count > 0)
        {
            poll.ComeBackAt(expiries.Values.Min());
        }
    }

    /// <summary>The token goes without the word Bearer.</summary>
    internal static FetchRequest RequestTo(SourceSettings settings, FetchTarget target) =>
        new(
            target,
            settings.Token is { Length: > 0 } token
                ? Credentials.Of(settings) with
                {
                    Authorization = (_, _) => token,
                }
                : Credentials.Of(settings)
        );

    /// <summary>The answer, with the status that its <c>meta</c> gives.</summary>
    internal static FetchResponse WithOwnStatus(FetchResponse answer) =>
        answer.IsSuccess
        && answer.Body.Length < 10_000
        && ApiReplies.Parse(answer.Body)?.Field("meta").Number("code") is { } code
            ? answer with
            {
                Status = code,
            }
            : answer;

    // The server sorts some posts by their update and does not say which, so the next page starts at the latest time that could be meant.
    private static StreamPage PageOf(IReadOnlyList<JsonElement> posts, TenCenturiesStatuses statuses, string? until)
    {
        var bottom = posts
            .Min(post => new[] { TenCenturiesStatuses.Published(post), TenCenturiesStatuses.Updated(post) }.Max())
            ?.ToUnixTimeSeconds();

        // The bound is inclusive, and would hold paging at a second that ends two pages.
        var next =
            bottom is null ? null
            : until is null ? bottom
            : Math.Min(bottom.Value, long.Parse(until, CultureInfo.InvariantCulture) - 1);
        return new StreamPage(statuses.List(posts), next?.ToString(CultureInfo.InvariantCulture))
        {
            Bottom = bottom?.ToString(CultureInfo.InvariantCulture),
        };
    }

    private static async Task<Dictionary<string, DateTimeOffset>> RemoveExpiredAsync(
        Poll poll,
        CancellationToken cancellation
    )
    {
        var expiries = poll.Recall<Dictionary<string, DateTimeOffset>>(ExpirySlot) ?? [];
        if (
            expiries.Where(expiry => expiry.Value <= poll.Clock.GetUtcNow()).Select(expiry => expiry.Key).ToList()
            is [_, ..] due
        )
        {
            due.ForEach(id => expiries.Remove(id));
            poll.Remember(ExpirySlot, expiries);
            await poll.StoreAsync(new Listing(null, due.ConvertAll(ListedStatus.Deletion)), cancellation);
        }

        return expiries;
    }

    // Timelines take a dead token for none, and answer as if nothing were new.
    private static async Task CheckLoginAsync(Poll poll, CancellationToken cancellation)
    {
        if (!poll.Settings.HasCredentials && poll.Settings.Address.Query.Length == 0)
        {
            throw new SourceException("This stream needs a login; give the source a token.") { NeedsLogin = true };
        }

        var (request, answer) = await AskAsync(poll, poll.Settings.Home.At("api/auth/status"), cancellation);
        var refused =
            answer.Status is 400 or 401 or 403
            && ApiReplies
                .Parse(answer.Body)
                ?.Field("meta")
                .Text("text")
                ?.Contains("token", StringComparison.OrdinalIgnoreCase) == true;
        if (refused || answer.Status is 429 or >= 500)
        {
            throw poll.Refusal(request, answer, needsLogin: refused);
        }
    }

    private static async Task<(FetchRequest Request, FetchResponse Answer)> AskAsync(
        Poll poll,
        FetchTarget target,
        CancellationToken cancellation
    )
    {
        var request = RequestTo(poll.Settings, target);
        return (request, WithOwnStatus(await poll.Web.SendAsync(request, cancellation)));
    }
}
