using System.Net.Http.Headers;
using System.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>An address, with how far whoever named it is trusted.</summary>
/// <param name="MayBePrivate">The owner named it, or a server that is itself on a private address.</param>
internal sealed record FetchTarget(Uri Address, bool MayBePrivate)
{
    /// <summary>A path and query of our own making under this address. Parameters without a value are left out.</summary>
    public FetchTarget At(string path, params IEnumerable<(string Name, string? Value)> query)
    {
        var pairs = query
            .Where(pair => pair.Value is not null)
            .Select(pair => $"{Uri.EscapeDataString(pair.Name)}={Uri.EscapeDataString(pair.Value!)}");
        var joined = string.Join('&', Address.Query.Length > 1 ? pairs.Prepend(Address.Query[1..]) : pairs);
        return this with
        {
            Address = new Uri(
                $"{Address.GetLeftPart(UriPartial.Path).TrimEnd('/')}/{path}{(joined.Length > 0 ? "?" : "")}{joined}"
            ),
        };
    }
}

/// <summary>What a server gave to tell later whether a document has changed, exactly as it wrote it.</summary>
internal sealed record CacheValidators(string? ETag, string? LastModified);

/// <summary>What is sent to one origin, and to no other.</summary>
/// <param name="Authorization">The header for a request, which a signature depends on.</param>
internal sealed record Credentials(
    Uri Origin,
    Func<HttpMethod, Uri, string?> Authorization,
    IReadOnlyDictionary<string, string> Headers
)
{
    public static Credentials Of(SourceSettings source) =>
        new(
            source.Address,
            (_, _) =>
                source.HasLogin
                    ? $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{source.Username}:{source.Password}"))}"
                : string.IsNullOrEmpty(source.Token) ? null
                : $"Bearer {source.Token}",
            source.Headers
        );

    public bool IsEmpty => Headers.Count == 0 && Authorization(HttpMethod.Get, Origin) is null;

    public bool Reach(Uri address) =>
        Uri.Compare(
            address,
            Origin,
            UriComponents.SchemeAndServer,
            UriFormat.UriEscaped,
            StringComparison.OrdinalIgnoreCase
        ) == 0;
}

internal sealed record FetchRequest(FetchTarget Target, Credentials Credentials)
{
    private static readonly string UserAgent =
        $"BusyBirdNet/{typeof(FetchRequest).Assembly.GetName().Version!.ToString(3)} (feed reader)";

    public string Accept { get; init; } = "application/json";

    public CacheValidators? Known { get; init; }

    /// <summary>Makes it a POST. As it may hold a password, it is never sent on to another origin.</summary>
    public Func<HttpContent>? Body { get; init; }

    /// <summary>Set for a request that changes something, which is never redirected.</summary>
    public HttpMethod? Method { get; init; }

    public string? IdempotencyKey { get; init; }

    public HttpRequestMessage ToMessage()
    {
        var message = new HttpRequestMessage(
            Method ?? (Body is null ? HttpMethod.Get : HttpMethod.Post),
            Target.Address
        )
        {
            Content = Body?.Invoke(),
        };
        var headers = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase)
        {
            ["User-Agent"] = UserAgent,
            ["Accept"] = Accept,
            ["If-None-Match"] = Known?.ETag,
            ["If-Modified-Since"] = Known?.LastModified,
            ["Idempotency-Key"] = IdempotencyKey,
        };
        if (Credentials.Reach(Target.Address))
        {
            headers["Authorization"] = Credentials.Authorization(message.Method, Target.Address);
            foreach (var (name, value) in Credentials.Headers)
            {
                headers[name] = value;
            }
        }

        foreach (var (name, value) in headers.Where(header => header.Value is not null))
        {
            message.Headers.TryAddWithoutValidation(name, value);
        }

        return message;
    }
}

/// <summary>An answer, good or bad.</summary>
/// <param name="From">Where the redirects ended, and whether that is private.</param>
internal sealed record FetchResponse(
    FetchTarget From,
    int Status,
    byte[] Body,
    IReadOnlyDictionary<string, string> Headers
)
{
    public Uri Address => From.Address;

    public bool IsSuccess => Status is >= 200 and < 300;

    /// <summary>Where the permanent redirects at the start of the chain led.</summary>
    public FetchTarget? MovedTo { get; init; }

    /// <summary>How deeply its JSON may be nested.</summary>
    public int JsonDepth { get; init; }

    public string? Charset => MediaTypeHeaderValue.TryParse(Header("Content-Type"), out var type) ? type.CharSet : null;

    public CacheValidators Validators => new(Validator("ETag"), Validator("Last-Modified"));

    public string? Header(string name) => Headers.GetValueOrDefault(name);

    /// <summary>An address that this answer names.</summary>
    public FetchTarget LeadTo(Uri address) => From with { Address = address };

    // One that could not be sent back would fail every later request.
    private string? Validator(string name) =>
        Header(name) is { Length: > 0 and <= 500 } value && SourceSettings.IsHeaderValue(value) ? value : null;
}
