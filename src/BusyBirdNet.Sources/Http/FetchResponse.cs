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

    public Uri Address => From.Address;

    public bool IsSuccess => Status is >= 200 and < 300;

    /// <summary>Where the permanent redirects at the start of the chain led.</summary>
    public FetchTarget? MovedTo { get; init; }

    /// <summary>How deeply JSON in the body may be nested.</summary>
    public int JsonDepth { get; init; }

    public string? Charset => MediaTypeHeaderValue.TryParse(Header("Content-Type"), out var type) ? type.CharSet : null;

    public CacheValidators Validators => new(ReadValidator("ETag"), ReadValidator("Last-Modified"));

    public string? Header(string name) => Headers.GetValueOrDefault(name);

    /// <summary>The target for an address that this response names. It may be private only if the server is.</summary>
    public FetchTarget TargetFor(Uri address) => From with { Address = address };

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

/// <summary>What a server gave to tell later whether a document has changed, exactly as it wrote it.</summary>
internal sealed record CacheValidators(string? ETag, string? LastModified);
