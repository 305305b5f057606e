using BusyBirdNet.Configuration;
using BusyBirdNet.Sources.Pictures;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Pictures;

/// <summary>An open file of the cache.</summary>
/// <param name="FreshFor">Zero or less once its site should be asked again.</param>
internal sealed record CachedFile(FileStream Content, TimeSpan FreshFor);

/// <summary>
/// Downloaded pictures, within a budget of disk space. A file's own times say when it was last used and until when it
/// is fresh, so nothing is held in memory, and the folder can be emptied at any time.
/// </summary>
internal sealed class PictureCache(ServerConfiguration configuration, PictureSettings settings, TimeProvider clock)
{
    public const string FolderName = "picture-cache";

    private const int BlockBytes = 4_096;

    // Making more room than is needed spares listing the folder for every picture.
    private const double FillAfterEviction = 0.8;

    private readonly string folder = Path.Combine(configuration.DataFolder, FolderName);
    private readonly long budgetBytes = (long)settings.CacheMiB << 20;
    private readonly Lock sync = new();
    private long? usedBytes;

    public CachedFile? Open(string key)
    {
        var path = Path.Combine(folder, PictureFiles.NameOf(key));
        if (PictureFiles.TryOpen(path) is not { } file)
        {
            return null;
        }

        var now = clock.GetUtcNow().UtcDateTime;
        NoteUse(path, now);
        return new CachedFile(file, File.GetLastWriteTimeUtc(file.SafeFileHandle) - now);
    }

    /// <summary>Stores what a download writes, if it succeeds.</summary>
    public async Task<Download> FillAsync(string key, Func<Stream, Task<Download>> download)
    {
        Prepare();
        var unfinished = Path.Combine(folder, $"{Guid.NewGuid():N}{PictureFiles.UnfinishedExtension}");
        try
        {
            Download result;
            await using (var file = PrivateFiles.Open(unfinished, FileShare.None))
            {
                result = await download(file);
            }

            if (result.Error is null)
            {
                Admit(unfinished, Path.Combine(folder, PictureFiles.NameOf(key)), result.FreshFor);
            }

            return result;
        }
        finally
        {
            File.Delete(unfinished);
        }
    }

    private static long SpaceOf(FileInfo file) => ((file.Length / BlockBytes) + 1) * BlockBytes;

    private static void NoteUse(string path, DateTime now)
    {
        try
        {
            File.SetLastAccessTimeUtc(path, now);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The picture can still be shown, and is only evicted sooner.
        }
    }

    /// <summary>On first use, removes the downloads that a stop cut off, and measures the rest.</summary>
    private void Prepare()
    {
        lock (sync)
        {
            PrivateFiles.CreateFolder(folder);
            if (usedBytes is not null)
            {
                return;
            }

            foreach (var path in Directory.GetFiles(folder, $"*{PictureFiles.UnfinishedExtension}"))
            {
                File.Delete(path);
            }

            usedBytes = ListFiles().Sum(SpaceOf);
        }
    }

    private void Admit(string unfinished, string path, TimeSpan freshFor)
    {
        var now = clock.GetUtcNow().UtcDateTime;
        File.SetLastWriteTimeUtc(unfinished, now + freshFor);
        File.SetLastAccessTimeUtc(unfinished, now);
        var space = SpaceOf(new FileInfo(unfinished));
        lock (sync)
        {
            if (usedBytes + space > budgetBytes)
            {
                usedBytes = EvictDownTo((long)(budgetBytes * FillAfterEviction) - space);
            }

            var replaced = new FileInfo(path);
            usedBytes += space - (replaced.Exists ? SpaceOf(replaced) : 0);
            File.Move(unfinished, path, overwrite: true);
        }
    }

    /// <summary>Removes the files that were used longest ago, and returns the space that the rest take.</summary>
    private long EvictDownTo(long maxBytes)
    {
        var files = ListFiles();
        var used = files.Sum(SpaceOf);
        foreach (var file in files.OrderBy(file => file.LastAccessTimeUtc))
        {
            if (used <= maxBytes)
            {
                break;
            }

            used -= SpaceOf(file);
            file.Delete();
        }

        return used;
    }

    private List<FileInfo> ListFiles() =>
        [.. new DirectoryInfo(folder).EnumerateFiles().Where(file => PictureFiles.IsFinished(file.Name))];
}
