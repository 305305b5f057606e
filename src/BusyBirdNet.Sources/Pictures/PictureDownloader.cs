using System.Net.Http.Headers;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Pictures;

/// <summary>How a download ended.</summary>
/// <param name="FreshFor">How long the file may be shown before its site is asked again.</param>
/// <param name="Error">Why there is no file, in one plain sentence.</param>
/// <param name="MayPass">Another try may succeed.</param>
public sealed record Download(TimeSpan FreshFor, string? Error = null, bool MayPass = false)
{
    internal static Download Failed(SourceException error) => new(TimeSpan.Zero, error.Message, error.MayPass);
}

/// <summary>Downloads a picture into a file, and gives up on what is too large or is no image.</summary>
public sealed class PictureDownloader
{
    private const string Accept = "image/webp, image/*, */*;q=0.5";

    private static readonly TimeSpan ShortFreshness = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongFreshness = TimeSpan.FromDays(30);

    private readonly PictureClient client;

    internal PictureDownloader(PictureClient client) => this.client = client;

    /// <param name="output">What it holds after a failure is of no use.</param>
    public async Task<Download> DownloadAsync(
        RemoteFile picture,
        Stream output,
        int maxMiB,
        CancellationToken cancellation
    )
    {
        try
        {
            var request = await client.CreateRequestAsync(picture, cancellation);
            return new Download(FreshnessOf(await SaveAsync(request, output, maxMiB, cancellation)));
        }
        catch (SourceException error)
        {
            return Download.Failed(error);
        }
    }

    internal Task<FetchResponse> SaveAsync(
        FetchRequest request,
        Stream output,
        int maxMiB,
        CancellationToken cancellation
    ) =>
        client.DownloadAsync(
            request with
            {
                Accept = Accept,
            },
            (response, body, limited) => CopyAsync(response, body, output, maxMiB, limited),
            cancellation
        );

    private static async Task CopyAsync(
        FetchResponse response,
        Stream body,
        Stream output,
        int maxMiB,
        CancellationToken cancellation
    )
    {
        var site = FetchErrors.Site(response.Address);
        var maxBytes = (long)maxMiB << 20;
        if (long.TryParse(response.Header("Content-Length"), out var announced) && announced > maxBytes)
        {
            throw TooLarge(site, maxMiB);
        }

        var buffer = new byte[ImageFormats.HeadBytes];
        var count = await body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancellation);
        if (ImageFormats.TypeOf(buffer.AsSpan(0, count)) is null)
        {
            throw new SourceException($"The file from {site} is not a picture.");
        }

        long total = 0;
        while (count > 0)
        {
            total += count;
            if (total > maxBytes)
            {
                throw TooLarge(site, maxMiB);
            }

            await WriteAsync(output, buffer.AsMemory(0, count), cancellation);
            count = await body.ReadAsync(buffer, cancellation);
        }
    }

    // The fetcher would take a fault of the disk for one of the connection.
    private static async Task WriteAsync(Stream output, ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        try
        {
            await output.WriteAsync(bytes, cancellation);
        }
        catch (IOException)
        {
            throw new SourceException("The picture could not be written to the disk.") { MayPass = true };
        }
    }

    private static SourceException TooLarge(string site, int maxMiB) =>
        new($"The picture from {site} is larger than the limit of {maxMiB} MiB (BusyBird.Pictures.MaxMiB).");

    /// <summary>
    /// A public site cannot have itself asked at every view, which would tell it of each. A private one can, as a
    /// camera shows new pictures at one address.
    /// </summary>
    private static TimeSpan FreshnessOf(FetchResponse response)
    {
        _ = CacheControlHeaderValue.TryParse(response.Header("Cache-Control"), out var control);
        var asked = control is { NoStore: true } or { NoCache: true } ? TimeSpan.Zero : control?.MaxAge;
        var isPrivate = response.From.MayBePrivate;
        var shortest = isPrivate ? TimeSpan.Zero : ShortFreshness;
        var freshness = asked ?? (isPrivate ? ShortFreshness : LongFreshness);
        return TimeSpan.FromTicks(Math.Clamp(freshness.Ticks, shortest.Ticks, LongFreshness.Ticks));
    }
}
