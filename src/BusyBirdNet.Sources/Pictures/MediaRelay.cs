using System.Net.Http.Headers;
using BusyBirdNet.Sources.Http;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Sources.Pictures;

/// <summary>Passes audio and video from their sites to a browser, with the range that it asks for.</summary>
public sealed class MediaRelay
{
    private const int BufferBytes = 64 * 1024;
    private const string UnknownType = "application/octet-stream";

    private readonly PictureClient client;
    private readonly OutboundSettings settings;

    internal MediaRelay(PictureClient client, OutboundSettings settings)
    {
        this.client = client;
        this.settings = settings;
    }

    /// <exception cref="SourceException">The site did not give the file, or it is not audio or video.</exception>
    public async Task RelayAsync(RemoteFile file, HttpContext context)
    {
        var request = await client.CreateRequestAsync(file, context.RequestAborted);
        _ = RangeHeaderValue.TryParse(context.Request.Headers.Range, out var range);
        request = request with { Accept = "*/*", Range = range?.ToString(), AcceptsCompression = false };

        FetchResponse response;
        try
        {
            response = await client.StreamAsync(
                request,
                (head, body) => CopyAsync(head, body, context),
                context.RequestAborted
            );
        }
        catch (SourceException) when (context.Response.HasStarted)
        {
            // The browser then asks for the rest, which it would not after a proper end.
            context.Abort();
            return;
        }

        if (response.Status == StatusCodes.Status416RangeNotSatisfiable)
        {
            CopyStatusAndRange(response, context.Response);
        }
        else if (!response.IsSuccess)
        {
            throw PictureClient.ExplainRefusal(response);
        }
    }

    private static void CopyStatusAndRange(FetchResponse from, HttpResponse to)
    {
        to.StatusCode = from.Status;
        if (ContentRangeHeaderValue.TryParse(from.Header("Content-Range"), out var range))
        {
            to.Headers.ContentRange = range.ToString();
        }

        if (from.Header("Accept-Ranges") == "bytes")
        {
            to.Headers.AcceptRanges = "bytes";
        }
    }

    /// <summary>Many servers call any file a stream of bytes, and browsers then find out what it is.</summary>
    private static string TypeOf(FetchResponse response)
    {
        _ = MediaTypeHeaderValue.TryParse(response.Header("Content-Type"), out var header);
        var type = header?.MediaType?.ToLowerInvariant() ?? UnknownType;
        var isDocument =
            type.EndsWith("xml", StringComparison.Ordinal) || type.EndsWith("json", StringComparison.Ordinal);
        return type.Split('/')[0] switch
        {
            "audio" or "video" when !isDocument => type,
            "application" or "binary" when !isDocument => UnknownType,
            _ => throw new SourceException(
                $"The file from {FetchErrors.Site(response.Address)} is not audio or video."
            ),
        };
    }

    private async Task CopyAsync(FetchResponse response, Stream body, HttpContext context)
    {
        var type = TypeOf(response);
        var buffer = new byte[BufferBytes];
        var count = await ReadAsync(response, body, buffer, context.RequestAborted);

        context.Response.ContentType = type;
        CopyStatusAndRange(response, context.Response);
        if (
            response.Header("Content-Encoding") is null
            && long.TryParse(response.Header("Content-Length"), out var length)
        )
        {
            context.Response.ContentLength = length;
        }

        while (count > 0)
        {
            await context.Response.Body.WriteAsync(buffer.AsMemory(0, count), context.RequestAborted);
            count = await ReadAsync(response, body, buffer, context.RequestAborted);
        }
    }

    // A recording may play for hours, so the time limit is on each read.
    private async Task<int> ReadAsync(
        FetchResponse response,
        Stream body,
        byte[] buffer,
        CancellationToken cancellation
    )
    {
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limited.CancelAfter(settings.Timeout);
        try
        {
            return await body.ReadAsync(buffer, limited.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw FetchErrors.TimedOut(response.Address, settings);
        }
    }
}
