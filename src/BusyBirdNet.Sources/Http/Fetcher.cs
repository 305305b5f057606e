using System.IO.Compression;
using System.Net;
using System.Net.Http.Headers;
using System.Text;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Sources.Http;

internal sealed record FetchLimits
{
    /// <summary>For the whole download, redirects included.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>After decompression.</summary>
    public int MaxMebibytes { get; init; } = 32;

    public int MaxRedirects { get; init; } = 10;
}

/// <summary>What a server gave to tell later whether a document has changed, exactly as it wrote it.</summary>
internal sealed record Validators(string? ETag, string? LastModified);

/// <param name="Address">Where the redirects ended.</param>
internal sealed record Fetched(Uri Address, byte[] Body, string? Charset, Validators Validators);

/// <summary>The one HTTP client of all sources.</summary>
internal sealed class Fetcher(FetchLimits limits, TimeProvider clock) : IDisposable
{
    private static readonly string UserAgent = $"BusyBirdNet/{typeof(Fetcher).Assembly.GetName().Version!.ToString(3)} (feed reader)";

    private readonly HttpClient client = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        AutomaticDecompression = DecompressionMethods.All,
        UseCookies = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(10),
    })
    { Timeout = Timeout.InfiniteTimeSpan };

    /// <summary>The document, or null if it has not changed since <paramref name="known"/>.</summary>
    /// <param name="source">Its credentials and headers go to the origin of its own address, and nowhere else.</param>
    public async Task<Fetched?> GetAsync(Uri address, SourceSettings source, string accept, Validators? known, CancellationToken cancellation)
    {
        using var deadline = new CancellationTokenSource(limits.Timeout, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        try
        {
            for (var redirects = 0; redirects <= limits.MaxRedirects; redirects++)
            {
                using var request = Request(address, source, accept, known);
                using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, either.Token);
                if ((int)response.StatusCode is 301 or 302 or 303 or 307 or 308)
                {
                    address = Links.Resolve(response.Headers.Location?.OriginalString, address)
                        ?? throw new SourceException($"{FetchErrors.Site(address)} redirects to something that is not an http or https address.");
                    continue;
                }

                if (response.StatusCode == HttpStatusCode.NotModified && (known?.ETag ?? known?.LastModified) is not null)
                {
                    return null;
                }

                return response.IsSuccessStatusCode
                    ? await ReadAsync(address, response, either.Token)
                    : throw FetchErrors.Answered(address, response.StatusCode, withheld: HasSecrets(source) && !IsHome(address, source));
            }

            throw new SourceException($"{FetchErrors.Site(address)} redirects more than {limits.MaxRedirects} times, probably in a circle.");
        }
        // The Brotli decoder reports damaged data as an invalid operation.
        catch (Exception fault) when (fault is OperationCanceledException or HttpRequestException or IOException or InvalidDataException or InvalidOperationException or UriFormatException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw deadline.IsCancellationRequested
                ? new SourceException($"{FetchErrors.Site(address)} timed out: it did not finish answering within {Interval.Format(limits.Timeout)}.")
                : FetchErrors.Failed(address, fault);
        }
    }

    public void Dispose() => client.Dispose();

    private static bool HasSecrets(SourceSettings source) => source.HasLogin || !string.IsNullOrEmpty(source.Token) || source.Headers.Count > 0;

    private static bool IsHome(Uri address, SourceSettings source) =>
        Uri.Compare(address, source.Address, UriComponents.SchemeAndServer, UriFormat.UriEscaped, StringComparison.OrdinalIgnoreCase) == 0;

    private static HttpRequestMessage Request(Uri address, SourceSettings source, string accept, Validators? known)
    {
        var headers = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase)
        {
            ["User-Agent"] = UserAgent,
            ["Accept"] = accept,
            ["If-None-Match"] = known?.ETag,
            ["If-Modified-Since"] = known?.LastModified,
        };
        if (IsHome(address, source))
        {
            headers["Authorization"] = source.HasLogin ? $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{source.Username}:{source.Password}"))}"
                : string.IsNullOrEmpty(source.Token) ? null : $"Bearer {source.Token}";
            foreach (var (name, value) in source.Headers)
            {
                headers[name] = value;
            }
        }

        var request = new HttpRequestMessage(HttpMethod.Get, address);
        foreach (var (name, value) in headers.Where(header => header.Value is not null))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return request;
    }

    // One that could not be sent back would fail every later request.
    private static string? Validator(HttpHeaders headers, string name) =>
        headers.NonValidated.TryGetValues(name, out var values) && values.FirstOrDefault() is { Length: > 0 and <= 500 } value && SourceSettings.IsHeaderValue(value) ? value : null;

    private async Task<Fetched> ReadAsync(Uri address, HttpResponseMessage response, CancellationToken cancellation)
    {
        var body = await ReadAllAsync(address, await response.Content.ReadAsStreamAsync(cancellation), cancellation);
        if (body is [0x1F, 0x8B, ..])
        {
            // Compressed without saying so, as a file named feed.xml.gz is.
            body = await ReadAllAsync(address, new GZipStream(new MemoryStream(body), CompressionMode.Decompress), cancellation);
        }

        var headers = response.Content.Headers;
        return new Fetched(address, body, headers.ContentType?.CharSet, new Validators(Validator(response.Headers, "ETag"), Validator(headers, "Last-Modified")));
    }

    private async Task<byte[]> ReadAllAsync(Uri address, Stream stream, CancellationToken cancellation)
    {
        await using (stream)
        {
            using var body = new MemoryStream();
            var buffer = new byte[16 * 1024];
            while (await stream.ReadAsync(buffer, cancellation) is > 0 and var count)
            {
                if (body.Length + count > (long)limits.MaxMebibytes << 20)
                {
                    throw new SourceException($"The document from {FetchErrors.Site(address)} is larger than the limit of {limits.MaxMebibytes} MiB.");
                }

                body.Write(buffer, 0, count);
            }

            return body.ToArray();
        }
    }
}
