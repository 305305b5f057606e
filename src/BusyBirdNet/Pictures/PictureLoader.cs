using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Pictures;

namespace BusyBirdNet.Pictures;

/// <summary>An open picture, or else the download that failed to get it.</summary>
internal sealed record LoadedPicture(CachedFile? File, Download? Failure = null);

/// <summary>
/// Gets pictures and icons from the cache, or into it. Callers that want the same one share a download, which goes on
/// when they stop waiting.
/// </summary>
internal sealed class PictureLoader(
    PictureSettings settings,
    PictureCache cache,
    PictureDownloader downloader,
    SiteIconFinder iconFinder,
    IHostApplicationLifetime lifetime,
    TimeProvider clock
)
{
    private const int MaxDownloads = 400;
    private const int FailureCacheBytes = 512 * 1024;

    private static readonly TimeSpan RestAfterFailure = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, Task<Download>> downloads = [];
    private readonly RecentCache<string, Failure> failures = new(FailureCacheBytes, _ => 500);

    // No picture may be larger than the cache that it passes through.
    private int MaxMiB => Math.Min(settings.MaxMiB, settings.CacheMiB);

    /// <param name="isRepeat">The caller has waited for this picture before, so whatever came of that will do.</param>
    public Task<LoadedPicture> LoadAsync(RemoteFile picture, bool isRepeat, CancellationToken cancellation) =>
        LoadAsync(
            KeyOf(picture),
            file => downloader.DownloadAsync(picture, file, MaxMiB, lifetime.ApplicationStopping),
            isRepeat,
            cancellation
        );

    /// <summary>The file is empty if the site has no icon.</summary>
    public Task<LoadedPicture> LoadIconAsync(RemoteFile site, bool isRepeat, CancellationToken cancellation) =>
        LoadAsync(
            $"icon {site.Trust.Code} {site.Address}",
            file => iconFinder.DownloadAsync(site, file, lifetime.ApplicationStopping),
            isRepeat,
            cancellation
        );

    /// <summary>Asks no site.</summary>
    public LoadedPicture LoadCached(RemoteFile picture) => new(cache.Open(KeyOf(picture)));

    private static string KeyOf(RemoteFile picture) => $"{picture.Trust.Code} {picture.Address}";

    private static Download PassingFailure(string reason) => new(TimeSpan.Zero, reason, MayPass: true);

    private async Task<LoadedPicture> LoadAsync(
        string key,
        Func<Stream, Task<Download>> download,
        bool isRepeat,
        CancellationToken cancellation
    )
    {
        if (cache.Open(key) is { } cached)
        {
            if (cached.FreshFor > TimeSpan.Zero || (isRepeat && !IsDownloading(key)))
            {
                return new LoadedPicture(cached);
            }

            await cached.Content.DisposeAsync();
        }

        var result = await JoinDownload(key, download).WaitAsync(cancellation);

        // An old copy is better than none.
        if (cache.Open(key) is { } file)
        {
            return new LoadedPicture(file);
        }

        var failure = result.Error is null
            ? PassingFailure("The picture cache is too small to hold the picture.")
            : result;
        return new LoadedPicture(null, failure);
    }

    private bool IsDownloading(string key)
    {
        lock (downloads)
        {
            return downloads.ContainsKey(key);
        }
    }

    private Task<Download> JoinDownload(string key, Func<Stream, Task<Download>> download)
    {
        lock (downloads)
        {
            if (downloads.TryGetValue(key, out var running))
            {
                return running;
            }

            if (
                failures.Find(PictureFiles.NameOf(key)) is { } failure
                && clock.GetElapsedTime(failure.Timestamp) < RestAfterFailure
            )
            {
                return Task.FromResult(failure.Download);
            }

            if (downloads.Count >= MaxDownloads)
            {
                return Task.FromResult(PassingFailure("Too many pictures are being fetched; try again later."));
            }

            var started = Task.Run(() => DownloadAsync(key, download));
            downloads.Add(key, started);
            return started;
        }
    }

    private async Task<Download> DownloadAsync(string key, Func<Stream, Task<Download>> download)
    {
        try
        {
            var result = await cache.FillAsync(key, download);
            if (result.Error is not null)
            {
                failures.Keep(PictureFiles.NameOf(key), new Failure(result, clock.GetTimestamp()));
            }

            return result;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return PassingFailure("The picture could not be written to the disk.");
        }
        catch (OperationCanceledException)
        {
            return PassingFailure("The server is stopping.");
        }
        finally
        {
            lock (downloads)
            {
                downloads.Remove(key);
            }
        }
    }

    private sealed record Failure(Download Download, long Timestamp);
}
