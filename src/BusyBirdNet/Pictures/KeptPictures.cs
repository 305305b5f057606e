using System.Globalization;
using BusyBirdNet.Configuration;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Pictures;

/// <summary>The pictures of starred statuses, in folders that are named by their sequence numbers.</summary>
internal sealed class KeptPictures(ServerConfiguration configuration)
{
    private const string FolderName = "starred-pictures";

    private readonly string root = Path.Combine(configuration.DataFolder, FolderName);
    private readonly Lock sync = new();

    // The path of one copy of each picture, by its file name. It is made when it is first needed.
    private Dictionary<string, string>? copies;

    public bool Has(long sequence, string address) => sequence != 0 && File.Exists(PathOf(sequence, address));

    public FileStream? Open(long sequence, string address) =>
        sequence == 0 ? null : PictureFiles.TryOpen(PathOf(sequence, address));

    /// <summary>The copy that any status keeps of this picture.</summary>
    public FileStream? OpenAny(string address)
    {
        lock (sync)
        {
            copies ??= ListPaths().DistinctBy(Path.GetFileName).ToDictionary(path => Path.GetFileName(path));
            return copies.TryGetValue(PictureFiles.NameOf(address), out var copy) ? PictureFiles.TryOpen(copy) : null;
        }
    }

    public async Task AddAsync(long sequence, string address, Stream content)
    {
        var path = PathOf(sequence, address);
        PrivateFiles.CreateFolder(FolderOf(sequence));
        await PrivateFiles.ReplaceAsync(path, content.CopyToAsync);
        lock (sync)
        {
            copies?.TryAdd(Path.GetFileName(path), path);
        }
    }

    public long BytesOf(long sequence)
    {
        var folder = new DirectoryInfo(FolderOf(sequence));
        return folder.Exists ? folder.EnumerateFiles().Sum(file => file.Length) : 0;
    }

    public void Remove(long sequence)
    {
        lock (sync)
        {
            if (Directory.Exists(FolderOf(sequence)))
            {
                copies = null;
                Directory.Delete(FolderOf(sequence), recursive: true);
            }
        }
    }

    /// <summary>The statuses that have a folder.</summary>
    public IEnumerable<long> ListSequences()
    {
        foreach (var folder in Directory.Exists(root) ? Directory.GetDirectories(root) : [])
        {
            if (long.TryParse(Path.GetFileName(folder), CultureInfo.InvariantCulture, out var sequence))
            {
                yield return sequence;
            }
        }
    }

    /// <summary>Opens each picture in turn, with its path within the data folder. The caller closes it.</summary>
    public IEnumerable<(string Name, Stream Content)> OpenAll(CancellationToken cancellation)
    {
        foreach (var path in ListPaths())
        {
            cancellation.ThrowIfCancellationRequested();
            if (PictureFiles.TryOpen(path) is { } file)
            {
                yield return (Path.GetRelativePath(configuration.DataFolder, path).Replace('\\', '/'), file);
            }
        }
    }

    private List<string> ListPaths()
    {
        lock (sync)
        {
            var paths = Directory.Exists(root) ? Directory.GetFiles(root, "*", SearchOption.AllDirectories) : [];
            return [.. paths.Where(PictureFiles.IsFinished)];
        }
    }

    private string FolderOf(long sequence) => Path.Combine(root, sequence.ToString(CultureInfo.InvariantCulture));

    private string PathOf(long sequence, string address) =>
        Path.Combine(FolderOf(sequence), PictureFiles.NameOf(address));
}
