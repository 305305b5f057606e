using System.IO.Compression;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Http;

/// <summary>The one HTTP client of all sources: redirects, limits and failures in plain words.</summary>
internal sealed class Fetcher(
    OutboundSettings settings,
    Core.Limits limits,
    GuardedHttpClient connections,
    RequestSlots slots,
    TimeProvider clock
)
{
    private const int MaxRedirects = 10;
    private const int MaxRefusalBytes = 64 * 1024;

    public OutboundSettings Settings => settings;

    public int JsonDepth => limits.JsonDepth;

    /// <summary>The answer at the end of the redirects, whatever its status.</summary>
    /// <param name="follow">Reads the body of a success in place of the fetcher, with no time limit and in no slot.</param>
    public async Task<FetchResponse> SendAsync(
        FetchRequest request,
        CancellationToken cancellation,
        Func<Stream, Task>? follow = null
    )
    {
        var (permanent, movedTo) = (true, (FetchTarget?)null);
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            var fetched = await ExchangeAsync(request, follow, cancellation);
            if (request.Method is not null || fetched.Status is not (301 or 302 or 303 or 307 or 308))
            {
                return fetched with { MovedTo = movedTo, JsonDepth = JsonDepth };
            }

            var site = FetchErrors.Site(fetched.Address);
            var next = Links.Resolve(fetched.Header("Location"), fetched.Address)
                ?? throw new SourceException($"{site} redirects to something that is not an http or https address.");
            if (request.Body is not null && !request.Credentials.Reach(next))
            {
                throw new SourceException(
                    $"{site} redirects to {FetchErrors.Site(next)}, where the source's login is not sent; put that server in the source's address if it is right."
                );
            }

            request = request with { Target = fetched.LeadTo(next) };
            permanent &= fetched.Status is 301 or 308;
            movedTo = permanent ? request.Target : movedTo;
        }

        throw new SourceException(
            $"{FetchErrors.Site(request.Target.Address)} redirects more than {MaxRedirects} times, probably in a circle."
        );
    }

    /// <summary>For the address of a configured source alone.</summary>
    public async Task<FetchResponse> ReadFileAsync(Uri file, CancellationToken cancellation)
    {
        try
        {
            var stream = new FileStream(
                file.LocalPath,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            return new FetchResponse(
                new FetchTarget(file, MayBePrivate: true),
                200,
                await ReadDocumentAsync(file, stream, cancellation),
                new Dictionary<string, string>()
            );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new SourceException(
                $"The file {FetchErrors.Site(file)} {(fault is FileNotFoundException or DirectoryNotFoundException ? "does not exist" : "could not be read")}."
            );
        }
    }

    private static async Task<byte[]> ReadUpToAsync(Stream stream, long limit, CancellationToken cancellation)
    {
        await using (stream)
        {
            using var body = new MemoryStream();
            var buffer = new byte[16 * 1024];
            while (
                body.Length < limit
                && await stream.ReadAsync(
                    buffer.AsMemory(0, (int)Math.Min(buffer.Length, limit - body.Length)),
                    cancellation
                )
                    is > 0
                        and var count
            )
            {
                body.Write(buffer, 0, count);
            }

            return body.Length == limit && await stream.ReadAsync(buffer, cancellation) > 0
                ? throw new OverflowException()
                : body.ToArray();
        }
    }

    // The status says enough where the explanation cannot be had.
    private static async Task<byte[]> ReadRefusalAsync(HttpContent content, CancellationToken cancellation)
    {
        try
        {
            return await ReadUpToAsync(await content.ReadAsStreamAsync(cancellation), MaxRefusalBytes, cancellation);
        }
        catch (Exception fault)
            when (fault is OverflowException or IOException or InvalidDataException or InvalidOperationException)
        {
            return [];
        }
    }

    private async Task<FetchResponse> ExchangeAsync(
        FetchRequest request,
        Func<Stream, Task>? follow,
        CancellationToken cancellation
    )
    {
        var address = request.Target.Address;
        using var deadline = new CancellationTokenSource(Timeout.InfiniteTimeSpan, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        HttpResponseMessage? response = null;
        async Task<FetchResponse> AskAsync()
        {
            deadline.CancelAfter(settings.Timeout);
            (response, var isPrivate) = await connections.SendAsync(request.Target, request.ToMessage, either.Token);
            var headers = response
                .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
                .DistinctBy(header => header.Key, StringComparer.OrdinalIgnoreCase)
                .ToDictionary(
                    header => header.Key,
                    header => header.Value.ToString(),
                    StringComparer.OrdinalIgnoreCase
                );
            var body =
                !response.IsSuccessStatusCode ? await ReadRefusalAsync(response.Content, either.Token)
                : follow is null
                    ? await ReadDocumentAsync(
                        address,
                        await response.Content.ReadAsStreamAsync(either.Token),
                        either.Token
                    )
                : [];
            deadline.CancelAfter(Timeout.InfiniteTimeSpan);
            return new FetchResponse(new FetchTarget(address, isPrivate), (int)response.StatusCode, body, headers);
        }

        try
        {
            var fetched = await slots.RunAsync(address, AskAsync, cancellation);
            if (follow is not null && fetched.IsSuccess)
            {
                await follow(await response!.Content.ReadAsStreamAsync(cancellation));
            }

            return fetched;
        }
        // The Brotli decoder reports damaged data as an invalid operation.
        catch (Exception fault)
            when (fault
                    is OperationCanceledException
                        or HttpRequestException
                        or IOException
                        or InvalidDataException
                        or InvalidOperationException
                        or UriFormatException
            )
        {
            cancellation.ThrowIfCancellationRequested();
            throw fault.InnerException as SourceException
                ?? (
                    deadline.IsCancellationRequested
                        ? FetchErrors.TimedOut(address, settings)
                        : FetchErrors.Failed(address, fault)
                );
        }
        finally
        {
            response?.Dispose();
        }
    }

    private async Task<byte[]> ReadDocumentAsync(Uri address, Stream stream, CancellationToken cancellation)
    {
        var limit = (long)settings.MaxDocumentMiB << 20;
        try
        {
            // Some are compressed without saying so, as a file named feed.xml.gz is.
            var body = await ReadUpToAsync(stream, limit, cancellation);
            return body is [0x1F, 0x8B, ..]
                ? await ReadUpToAsync(
                    new GZipStream(new MemoryStream(body), CompressionMode.Decompress),
                    limit,
                    cancellation
                )
                : body;
        }
        catch (OverflowException)
        {
            throw FetchErrors.TooLarge(address, settings);
        }
    }
}
