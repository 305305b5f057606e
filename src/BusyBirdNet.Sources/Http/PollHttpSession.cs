using System.Collections.Immutable;

namespace BusyBirdNet.Sources.Http;

/// <summary>Sends the requests of one poll, and keeps the cookies, redirects and rate limits that they meet.</summary>
/// <param name="redirects">The permanent redirects that earlier polls met.</param>
internal sealed class PollHttpSession(
    Fetcher fetcher,
    SourceSettings source,
    ImmutableDictionary<string, FetchTarget> redirects,
    TimeProvider clock
)
{
    private const int MaxRememberedRedirects = 16;

    private readonly CookieJar cookies = new();
    private FetchResponse? peeked;

    /// <summary>The requests are for an account's action, such as a send, and so do not give way to pages.</summary>
    public bool IsForAccount { get; init; }

    /// <summary>The requests are for a refresh or a preview, and so take no cache's word that nothing is new.</summary>
    public bool IsAwaited { get; init; }

    public OutboundSettings Limits => fetcher.Settings;

    public int JsonDepth => fetcher.JsonDepth;

    /// <summary>Where addresses have moved for good. A key that ends in "?" matches any query.</summary>
    public ImmutableDictionary<string, FetchTarget> Redirects { get; private set; } = redirects;

    /// <summary>The server wants no request before this time.</summary>
    public DateTimeOffset? NotBefore { get; private set; }

    /// <summary>The last response will not change before this time.</summary>
    public DateTimeOffset? FreshUntil { get; private set; }

    /// <summary>The time between two polls that the document itself asks for.</summary>
    public TimeSpan RequestedInterval { get; set; }

    /// <summary>Set as each request's <see cref="FetchRequest.UserAgentComment"/>.</summary>
    public string? UserAgentComment { get; set; }

    public bool MustWait => NotBefore > clock.GetUtcNow();

    /// <summary>Gets the document at the source's address, and keeps it for the next <see cref="GetAsync"/>.</summary>
    public async Task<FetchResponse> PeekAsync(string accept, CancellationToken cancellation)
    {
        var response = await GetAsync(source.HomeTarget, accept, validators: null, cancellation);
        peeked = response;
        return response!;
    }

    /// <summary>Gets a document, or null if it has not changed since <paramref name="validators"/>.</summary>
    public async Task<FetchResponse?> GetAsync(
        FetchTarget target,
        string accept,
        CacheValidators? validators,
        CancellationToken cancellation
    )
    {
        if (target == source.HomeTarget && Interlocked.Exchange(ref peeked, null) is { } alreadyFetched)
        {
            return alreadyFetched;
        }

        if (target.Address.IsFile && target.Address == source.Address)
        {
            return await fetcher.ReadFileAsync(target.Address, cancellation);
        }

        var isConditional = !IsAwaited && validators?.AreTrustedAt(clock.GetUtcNow()) == true;
        var request = new FetchRequest(target, Credentials.Of(source))
        {
            Accept = accept,
            Validators = isConditional ? validators : null,
        };
        var response = await SendAsync(request, cancellation);
        if (response.IsSuccess)
        {
            return response;
        }

        if (response.Status == 304 && isConditional)
        {
            return null;
        }

        throw FetchErrors.FromStatus(request, response);
    }

    /// <summary>Returns the response, whatever its status.</summary>
    /// <param name="follow">Reads the body of a success that does not end.</param>
    public async Task<FetchResponse> SendAsync(
        FetchRequest request,
        CancellationToken cancellation,
        Func<Stream, Task>? follow = null
    )
    {
        var address = request.Target.Address;
        var usesRedirects = request.Body is null;
        var knownRedirect = usesRedirects ? FindRedirect(address) : null;

        // A redirect is forgotten unless it works again, so that a mistaken one does no lasting harm.
        var redirectsBefore = Redirects;
        Redirects = Redirects.RemoveRange([address.AbsoluteUri, AnyQueryKey(address)]);

        request = request with
        {
            Target = knownRedirect ?? request.Target,
            Source = source,
            IsForAccount = IsForAccount,
            IsAwaited = IsAwaited,
            UserAgentComment = UserAgentComment,
            Cookies = IsForAccount ? null : cookies,
        };
        var response = await fetcher.SendAsync(request, cancellation, follow);
        if (response.Status == 429)
        {
            // A rate limit says nothing about whether the redirect is right.
            Redirects = redirectsBefore;
        }
        else if (response.Status < 400 && usesRedirects && (response.MovedTo ?? knownRedirect) is { } destination)
        {
            RememberRedirect(address, destination);
        }

        NoteTiming(response);
        return response;
    }

    private static string AnyQueryKey(Uri address) =>
        address.Query.Length > 0 ? address.GetLeftPart(UriPartial.Path) + "?" : address.AbsoluteUri;

    private FetchTarget? FindRedirect(Uri address)
    {
        if (Redirects.GetValueOrDefault(address.AbsoluteUri) is { } exact)
        {
            return exact;
        }

        if (Redirects.GetValueOrDefault(AnyQueryKey(address)) is not { } forAnyQuery)
        {
            return null;
        }

        var path = forAnyQuery.Address.GetLeftPart(UriPartial.Path);
        return forAnyQuery with { Address = new Uri(path + address.Query) };
    }

    private void RememberRedirect(Uri address, FetchTarget destination)
    {
        if (Redirects.Count < MaxRememberedRedirects)
        {
            // A redirect that keeps the query is taken to hold for every query, as an API's pages need.
            var key = destination.Address.Query == address.Query ? AnyQueryKey(address) : address.AbsoluteUri;
            Redirects = Redirects.SetItem(key, destination);
        }
    }

    private void NoteTiming(FetchResponse response)
    {
        var now = clock.GetUtcNow();
        var wait = RateLimitHeaders.ReadWait(response, now);
        if (wait > TimeSpan.Zero)
        {
            NotBefore = now + wait;
        }

        FreshUntil = response.Status < 400 ? now + RateLimitHeaders.ReadFreshness(response) : null;
    }
}
