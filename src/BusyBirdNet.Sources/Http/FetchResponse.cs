using System.Net.Http.Headers;

namespace BusyBirdNet.Sources.Http;

/// <summary>A response of any status, with its body read.</summary>
/// <param name="From">Where the redirects ended, and whether that address is private.</param>
internal sealed record FetchResponse(
    FetchTarget From,
    int Status,
    byte[] Body,
    IReadOnlyDictionary<string, string> Headers
)
{
    private const int MaxValidatorLength = 500;

    private static readonly TimeSpan MaxClockDifference = TimeSpan.FromMinutes(5);

    public Uri Address => From.Address;

    public bool IsSuccess => Status is >= 200 and < 300;

    /// <summary>The server says that it gets too many requests.</summary>
    public bool IsRateLimited => Status is 420 or 429 || (Status is 403 or 503 && Header("Retry-After") is not null);

    public DateTimeOffset ReceivedAt { get; init; }

    /// <summary>Where the permanent redirects at the start of the chain led.</summary>
    public FetchTarget? MovedTo { get; init; }

    /// <summary>How deeply JSON in the body may be nested.</summary>
    public int JsonDepth { get; init; }

    public string? Charset => MediaTypeHeaderValue.TryParse(Header("Content-Type"), out var type) ? type.CharSet : null;

    /// <summary>Empty if the document is dated in the future, as no change before that date would count.</summary>
    public CacheValidators Validators =>
        IsDatedInFuture()
            ? new CacheValidators(null, null)
            : new CacheValidators(ReadValidator("ETag"), ReadValidator("Last-Modified"), ReceivedAt);

    public string? Header(string name) => Headers.GetValueOrDefault(name);

    /// <summary>The target for an address that this response names. It may be private only if the server is.</summary>
    public FetchTarget TargetFor(Uri address) => From with { Address = address };

    private bool IsDatedInFuture()
    {
        var serverNow = RateLimitHeaders.ParseTime(Header("Date")) ?? ReceivedAt;
        return RateLimitHeaders.ParseTime(Header("Last-Modified")) - serverNow > MaxClockDifference;
    }

    private string? ReadValidator(string name)
    {
        var value = Header(name);
        if (string.IsNullOrEmpty(value))
        {
            return null;
        }

        // A validator that could not be sent back would fail every later request.
        return value.Length <= MaxValidatorLength && SourceSettings.IsHeaderValue(value) ? value : null;
    }
}
