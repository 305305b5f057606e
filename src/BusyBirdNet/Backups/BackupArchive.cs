using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Backups;

/// <param name="Omissions">What the backup lacks, a line each. Null for an old backup that does not say.</param>
internal sealed record RestoreResult(int Statuses, IReadOnlyList<string>? Omissions);

/// <summary>
/// A backup as a zip file. It holds the store's dump, files of the data folder under <c>files/</c>, and a manifest of
/// their hashes.
/// </summary>
internal static class BackupArchive
{
    private const string ManifestName = "manifest.json";
    private const string StoreName = "store.dump";
    private const string FilesPrefix = "files/";
    private const int BufferBytes = 64 * 1024;

    /// <param name="files">Named by their paths within the data folder.</param>
    /// <param name="omissions">What the backup lacks. It is read once the store has been written.</param>
    /// <param name="pictures">Further files, which are not compressed. Each is closed once it is written.</param>
    public static async Task WriteAsync(
        Stream output,
        Func<Stream, Task> writeStore,
        IEnumerable<(string Name, byte[] Content)> files,
        DateTimeOffset now,
        IReadOnlyList<string>? omissions = null,
        IEnumerable<(string Name, Stream Content)>? pictures = null
    )
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        var hashes = new Dictionary<string, string> { [StoreName] = await AddEntryAsync(zip, StoreName, writeStore) };
        foreach (var (name, content) in files)
        {
            var entryName = FilesPrefix + name;
            hashes[entryName] = await AddEntryAsync(zip, entryName, entry => entry.WriteAsync(content).AsTask());
        }

        foreach (var (name, content) in pictures ?? [])
        {
            await using (content)
            {
                var entryName = FilesPrefix + name;
                hashes[entryName] = await AddEntryAsync(
                    zip,
                    entryName,
                    content.CopyToAsync,
                    CompressionLevel.NoCompression
                );
            }
        }

        await using var manifest = zip.CreateEntry(ManifestName).Open();
        await JsonSerializer.SerializeAsync(manifest, new Manifest(now, hashes, omissions), SettingsJson.Options);
    }

    /// <summary>If it fails or is cancelled, the folder is left as absent or as empty as it was.</summary>
    public static RestoreResult Restore(string archive, string folder, CancellationToken cancellation = default)
    {
        try
        {
            return NewDataFolder.Create(folder, ownerOf: archive, staging => Unpack(archive, staging, cancellation));
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw new RefusedException(
                $"{archive} is damaged or is no busybird backup; nothing was restored.",
                cause: error
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"Nothing was restored: {error.Message}", cause: error);
        }
    }

    /// <summary>The undamaged statuses in a backup that match.</summary>
    /// <exception cref="RefusedException">The backup cannot be read.</exception>
    public static List<Status> FindStatuses(string archive, Func<StatusEntry, bool> matches)
    {
        try
        {
            using var zip = ZipFile.OpenRead(archive);
            var entries = VerifyEntries(zip, ReadManifest(zip));
            using var dump = new BufferedStream(entries[StoreName].Open(), BufferBytes);
            return [.. LiteStore.ReadDump(dump).Where(status => matches(status.Entry))];
        }
        catch (Exception error) when (IsDamage(error) || error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"{archive} cannot be read as a backup.", cause: error);
        }
    }

    private static bool IsDamage(Exception error) =>
        error
            is InvalidDataException
                or JsonException
                or KeyNotFoundException
                or EndOfStreamException
                or FormatException;

    /// <summary>Returns the hash of what was written.</summary>
    private static async Task<string> AddEntryAsync(
        ZipArchive zip,
        string name,
        Func<Stream, Task> write,
        CompressionLevel compression = CompressionLevel.Fastest
    )
    {
        using var hash = SHA256.Create();
        var entry = zip.CreateEntry(name, compression).Open();
        var hashing = new CryptoStream(entry, hash, CryptoStreamMode.Write);
        await using (var buffered = new BufferedStream(hashing, BufferBytes))
        {
            await write(buffered);
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static RestoreResult Unpack(string archive, string folder, CancellationToken cancellation)
    {
        using var zip = ZipFile.OpenRead(archive);
        var manifest = ReadManifest(zip);
        var entries = VerifyEntries(zip, manifest);
        using var dump = new BufferedStream(entries[StoreName].Open(), BufferBytes);
        var statusCount = LiteStore.Restore(dump, folder, cancellation);
        foreach (var (name, entry) in entries)
        {
            if (name.StartsWith(FilesPrefix, StringComparison.Ordinal))
            {
                UnpackFile(entry, name[FilesPrefix.Length..], folder);
            }
        }

        cancellation.ThrowIfCancellationRequested();
        return new RestoreResult(statusCount, manifest.Omissions);
    }

    private static void UnpackFile(ZipArchiveEntry entry, string name, string folder)
    {
        var path = Path.GetFullPath(name, folder);
        var leavesFolder = Path.GetRelativePath(folder, path).StartsWith("..", StringComparison.Ordinal);
        if (leavesFolder)
        {
            throw new InvalidDataException();
        }

        PrivateFiles.CreateFolder(Path.GetDirectoryName(path)!);
        using var file = PrivateFiles.Open(path, FileShare.None);
        using var content = entry.Open();
        content.CopyTo(file);
        file.Flush(flushToDisk: true);
    }

    private static Manifest ReadManifest(ZipArchive zip)
    {
        using var content = RequireEntry(zip, ManifestName).Open();
        return JsonSerializer.Deserialize<Manifest>(content, SettingsJson.Options) ?? throw new InvalidDataException();
    }

    /// <summary>
    /// The entries that the manifest lists. The framework's zip reader does not check what it unpacks.
    /// </summary>
    private static Dictionary<string, ZipArchiveEntry> VerifyEntries(ZipArchive zip, Manifest manifest)
    {
        var entries = new Dictionary<string, ZipArchiveEntry>();
        foreach (var (name, expectedHash) in manifest.Sha256 ?? [])
        {
            var entry = RequireEntry(zip, name);
            using var content = entry.Open();
            if (Convert.ToHexStringLower(SHA256.HashData(content)) != expectedHash)
            {
                throw new InvalidDataException();
            }

            entries.Add(name, entry);
        }

        return entries;
    }

    private static ZipArchiveEntry RequireEntry(ZipArchive zip, string name) =>
        zip.GetEntry(name) ?? throw new InvalidDataException();

    private sealed record Manifest(
        DateTimeOffset CreatedAt,
        Dictionary<string, string> Sha256,
        IReadOnlyList<string>? Omissions
    );
}
