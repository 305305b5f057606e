namespace BusyBirdNet.Sources.Http;

/// <summary>A request for the <see cref="Fetcher"/>. Unlike a message, it can be sent again after a redirect.</summary>
internal sealed record FetchRequest(FetchTarget Target, Credentials Credentials)
{
    private static readonly string Product =
        $"BusyBirdNet/{typeof(FetchRequest).Assembly.GetName().Version!.ToString(3)}";

    public string Accept { get; init; } = "application/json";

    /// <summary>What the User-Agent says after the product's name, if not the usual.</summary>
    public string? UserAgentComment { get; init; }

    /// <summary>Makes the request conditional.</summary>
    public CacheValidators? Validators { get; init; }

    /// <summary>Makes the request a POST. A body may hold a password, so it never goes to another origin.</summary>
    public Func<HttpContent>? Body { get; init; }

    /// <summary>Set for a request that changes something, which is never redirected.</summary>
    public HttpMethod? Method { get; init; }

    public string? IdempotencyKey { get; init; }

    /// <summary>The part of the file that is wanted, as the <c>Range</c> header has it.</summary>
    public string? Range { get; init; }

    /// <summary>False where ranges and lengths must count the file's own bytes.</summary>
    public bool AcceptsCompression { get; init; } = true;

    /// <summary>Set by the session from <see cref="PollHttpSession.IsForAccount"/>.</summary>
    public bool IsForAccount { get; init; }

    /// <summary>Set by the session from <see cref="PollHttpSession.IsAwaited"/>.</summary>
    public bool IsAwaited { get; init; }

    public CookieJar? Cookies { get; init; }

    /// <summary>The settings of the source that asks, whose pinned certificate holds for its own host.</summary>
    public SourceSettings? Source { get; init; }

    /// <summary>The request must not use a connection that is already open.</summary>
    public bool NeedsNewConnection { get; init; }

    /// <summary>Sending it twice does no harm.</summary>
    public bool IsRead => Method is null && Body is null;

    public bool IsToOwnHost => Source is not null && HostNames.AreSame(Source.Address, Target.Address);

    public string? PinnedCertificate => Source?.Certificate is { } pinned && IsToOwnHost ? pinned : null;

    public HttpRequestMessage ToMessage()
    {
        var method = Method ?? (Body is null ? HttpMethod.Get : HttpMethod.Post);
        var message = new HttpRequestMessage(method, Target.Address) { Content = Body?.Invoke() };
        foreach (var (name, value) in CollectHeaders(method))
        {
            if (value is not null)
            {
                message.Headers.TryAddWithoutValidation(name, value);
            }
        }

        return message;
    }

    /// <summary>The source's own headers come last, and so replace ours.</summary>
    private Dictionary<string, string?> CollectHeaders(HttpMethod method)
    {
        var headers = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase)
        {
            ["User-Agent"] = $"{Product} ({UserAgentComment ?? "feed reader"})",
            ["Accept"] = Accept,
            ["Accept-Encoding"] = AcceptsCompression ? ContentDecoder.Accepted : "identity",
            ["Range"] = Range,
            ["Cache-Control"] = IsAwaited ? "no-cache" : null,
            ["If-None-Match"] = Validators?.ETag,
            ["If-Modified-Since"] = Validators?.LastModified,
            ["Idempotency-Key"] = IdempotencyKey,
        };
        if (Credentials.AreSentTo(Target.Address))
        {
            headers["Authorization"] = Credentials.Authorization(method, Target.Address);
        }

        foreach (var (name, value) in Credentials.HeadersFor(Target.Address))
        {
            headers[name] = value;
        }

        if (Cookies is not null)
        {
            headers["Cookie"] = Cookies.HeaderFor(Target.Address, headers.GetValueOrDefault("Cookie"));
        }

        return headers;
    }
}
