using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Backups;

/// <summary>A backup as a zip file: the store's dump, files of the data folder under <c>files/</c>, and a manifest of their hashes.</summary>
internal static class BackupArchive
{
    private const string ManifestName = "manifest.json";
    private const string StoreName = "store.dump";
    private const string FilesPrefix = "files/";

    /// <param name="files">By their paths within the data folder.</param>
    public static async Task WriteAsync(
        Stream output,
        Func<Stream, Task> writeStore,
        IEnumerable<(string Name, byte[] Content)> files,
        DateTimeOffset now
    )
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        var hashes = new Dictionary<string, string>();
        async Task AddAsync(string name, Func<Stream, Task> write)
        {
            using var hash = SHA256.Create();
            await using (
                var entry = new BufferedStream(
                    new CryptoStream(
                        zip.CreateEntry(name, CompressionLevel.Fastest).Open(),
                        hash,
                        CryptoStreamMode.Write
                    ),
                    1 << 16
                )
            )
            {
                await write(entry);
            }

            hashes[name] = Convert.ToHexStringLower(hash.Hash!);
        }

        await AddAsync(StoreName, writeStore);
        foreach (var (name, content) in files)
        {
            await AddAsync(FilesPrefix + name, entry => entry.WriteAsync(content).AsTask());
        }

        await using var manifest = zip.CreateEntry(ManifestName).Open();
        await JsonSerializer.SerializeAsync(manifest, new Manifest(now, hashes), SettingsJson.Options);
    }

    /// <summary>Gives the number of statuses. If it fails, the folder is left as empty as it was.</summary>
    public static int Restore(string archive, string folder)
    {
        RequireEmpty(folder);
        try
        {
            using var zip = ZipFile.OpenRead(archive);
            var entries = Verified(zip);
            using var dump = new BufferedStream(entries[StoreName].Open(), 1 << 16);
            var statuses = LiteStore.Restore(dump, folder);
            foreach (
                var (name, entry) in entries.Where(entry => entry.Key.StartsWith(FilesPrefix, StringComparison.Ordinal))
            )
            {
                var path = Path.GetFullPath(name[FilesPrefix.Length..], folder);
                PrivateFiles.CreateFolder(
                    Path.GetRelativePath(folder, path) is ['.', '.', ..]
                        ? throw new InvalidDataException()
                        : Path.GetDirectoryName(path)!
                );
                using var file = PrivateFiles.Open(path, FileShare.None);
                using var content = entry.Open();
                content.CopyTo(file);
                file.Flush(flushToDisk: true);
            }

            return statuses;
        }
        catch (Exception fault)
            when (fault
                    is IOException
                        or UnauthorizedAccessException
                        or InvalidDataException
                        or JsonException
                        or KeyNotFoundException
                        or RefusedException
            )
        {
            Empty(folder);
            throw fault as RefusedException
                ?? new RefusedException(
                    fault is IOException or UnauthorizedAccessException
                        ? $"Nothing was restored: {fault.Message}"
                        : $"{archive} is damaged or is no busybird backup; nothing was restored.",
                    cause: fault
                );
        }
    }

    public static void RequireEmpty(string folder)
    {
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new RefusedException($"{folder} is not an empty folder, and nothing is overwritten; name another.");
        }
    }

    public static void Empty(string folder)
    {
        foreach (var made in Directory.Exists(folder) ? new DirectoryInfo(folder).GetFileSystemInfos() : [])
        {
            (made as DirectoryInfo)?.Delete(recursive: true);
            (made as FileInfo)?.Delete();
        }
    }

    // The framework's zip reader does not check what it unpacks.
    private static Dictionary<string, ZipArchiveEntry> Verified(ZipArchive zip)
    {
        using var manifest = (zip.GetEntry(ManifestName) ?? throw new InvalidDataException()).Open();
        return (JsonSerializer.Deserialize<Manifest>(manifest, SettingsJson.Options)?.Sha256 ?? []).ToDictionary(
            file => file.Key,
            file =>
            {
                var entry = zip.GetEntry(file.Key) ?? throw new InvalidDataException();
                using var content = entry.Open();
                return Convert.ToHexStringLower(SHA256.HashData(content)) == file.Value
                    ? entry
                    : throw new InvalidDataException();
            }
        );
    }

    private sealed record Manifest(DateTimeOffset CreatedAt, Dictionary<string, string> Sha256);
}
