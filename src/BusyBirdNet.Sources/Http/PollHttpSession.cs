using System.Collections.Immutable;

namespace BusyBirdNet.Sources.Http;

/// <summary>The requests of one poll, and what their answers ask of later ones.</summary>
/// <param name="moves">The permanent redirects that earlier polls met.</param>
internal sealed class PollHttpSession(
    Fetcher fetcher,
    SourceSettings source,
    ImmutableDictionary<string, FetchTarget> moves,
    TimeProvider clock
)
{
    private const int MaxMoves = 16;

    private FetchResponse? peeked;

    public OutboundSettings Limits => fetcher.Settings;

    public int JsonDepth => fetcher.JsonDepth;

    public ImmutableDictionary<string, FetchTarget> Moves { get; private set; } = moves;

    /// <summary>The server wants no request before this.</summary>
    public DateTimeOffset? NotBefore { get; private set; }

    /// <summary>The last answer will not change before this.</summary>
    public DateTimeOffset? FreshUntil { get; private set; }

    public bool MustWait => NotBefore > clock.GetUtcNow();

    /// <summary>The document at the source's own address. The next <see cref="GetAsync"/> of it takes this answer.</summary>
    public async Task<FetchResponse> PeekAsync(string accept, CancellationToken cancellation) =>
        peeked = (await GetAsync(source.Home, accept, null, cancellation))!;

    /// <summary>The document, or null if it has not changed since <paramref name="known"/>.</summary>
    public async Task<FetchResponse?> GetAsync(
        FetchTarget target,
        string accept,
        CacheValidators? known,
        CancellationToken cancellation
    )
    {
        if (target == source.Home && Interlocked.Exchange(ref peeked, null) is { } ready)
        {
            return ready;
        }

        if (target.Address.IsFile && target.Address == source.Address)
        {
            return await fetcher.ReadFileAsync(target.Address, cancellation) is { } file
                ? file with
                {
                    JsonDepth = JsonDepth,
                }
                : null;
        }

        var request = new FetchRequest(target, Credentials.Of(source)) { Accept = accept, Known = known };
        var fetched = await SendAsync(request, cancellation);
        return fetched.IsSuccess ? fetched
            : fetched.Status == 304 && (known?.ETag ?? known?.LastModified) is not null ? null
            : throw FetchErrors.Answered(request, fetched);
    }

    /// <summary>The answer, whatever its status.</summary>
    /// <param name="follow">Reads the body of a success that does not end.</param>
    public async Task<FetchResponse> SendAsync(
        FetchRequest request,
        CancellationToken cancellation,
        Func<Stream, Task>? follow = null
    )
    {
        var asked = request.Target.Address;
        var (anyQuery, before) = (
            asked.Query.Length > 0 ? asked.GetLeftPart(UriPartial.Path) + "?" : asked.AbsoluteUri,
            Moves
        );
        var moved = request.Body is not null
            ? null
            : Moves.GetValueOrDefault(asked.AbsoluteUri)
                ?? (
                    Moves.GetValueOrDefault(anyQuery) is { } to
                        ? to with
                        {
                            Address = new Uri(to.Address.GetLeftPart(UriPartial.Path) + asked.Query),
                        }
                        : null
                );

        // A move that does not answer is forgotten, so that a mistaken redirect does no lasting harm.
        Moves = Moves.RemoveRange([asked.AbsoluteUri, anyQuery]);
        var fetched = await fetcher.SendAsync(request with { Target = moved ?? request.Target }, cancellation, follow);
        if (
            fetched.Status < 400
            && request.Body is null
            && (fetched.MovedTo ?? moved) is { } final
            && Moves.Count < MaxMoves
        )
        {
            // One that keeps the query holds for every query, as an API's pages need.
            Moves = Moves.SetItem(final.Address.Query == asked.Query ? anyQuery : asked.AbsoluteUri, final);
        }
        else if (fetched.Status == 429)
        {
            Moves = before;
        }

        var now = clock.GetUtcNow();
        NotBefore = RateLimitHeaders.Wait(fetched, now) is { Ticks: > 0 } wait ? now + wait : NotBefore;
        FreshUntil = fetched.Status < 400 ? now + RateLimitHeaders.Freshness(fetched) : null;
        return fetched;
    }
}
