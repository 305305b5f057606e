using System.Formats.Tar;
using System.IO.Compression;
using System.IO.Pipelines;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>
/// Reads the files that can be imported out of a zip, tar or gzip archive. Nothing is unpacked to the disk, and the
/// pictures that make up most of an archive are passed over.
/// </summary>
internal static partial class ArchiveParts
{
    private const int TarSignatureOffset = 257;
    private const int TarHeaderBytes = 512;

    // Bounds the work that a small file can cause. Real archives shrink far less than this.
    private const int MaxExpansion = 50;

    private const string MastodonFile = @"outbox\.json";
    private const string TwitterFile = @"tweets?(-part[0-9]+)?\.js";
    private const string ArticlesFile = @"(starred|feed_)[^/]*\.json";
    private const string SourcesFile = @"[^/]*\.opml(\.xml)?|subscriptions\.(xml|csv)";

    public static bool IsArchive(ReadOnlySpan<byte> head) => IsZip(head) || IsGzip(head) || IsTar(head);

    public static async IAsyncEnumerable<FilePart> ReadAsync(string path, Limits limits)
    {
        await using var archive = File.OpenRead(path);
        using var files = ListFiles(archive, limits).GetEnumerator();
        var hasImported = false;
        while (RefuseDamage(files.MoveNext))
        {
            var (name, bytes) = files.Current;
            if (AddressesFile().IsMatch(name))
            {
                if (ListsAddresses(bytes))
                {
                    var problem = $"The file {Excerpt.Quote(name)} was left out, as it holds only addresses of posts.";
                    yield return new FilePart(Memory<byte>.Empty) { Problems = [problem] };
                }

                continue;
            }

            if (TakeoutTable().IsMatch(name) && !SavedFile.ListsYouTubeChannels(bytes))
            {
                continue;
            }

            hasImported = true;
            var pipe = PipeReader.Create(new MemoryStream(bytes));
            await foreach (var part in TextParts.ReadAsync(pipe, bytes.Length, limits))
            {
                yield return part with
                {
                    Place = DescribePlace(name, part),
                };
            }
        }

        if (!hasImported)
        {
            throw new RefusedException(
                "The archive has no outbox.json, tweets.js, starred.json, subscriptions.csv or OPML file; "
                    + "unpack it and import a file from it."
            );
        }
    }

    private static bool IsZip(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..];

    private static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    // The signature ends as POSIX or as GNU has it, which text does not.
    private static bool IsTar(ReadOnlySpan<byte> head)
    {
        var signature = head[Math.Min(head.Length, TarSignatureOffset)..];
        return signature.StartsWith("ustar\0"u8) || signature.StartsWith("ustar  \0"u8);
    }

    private static bool IsWanted(string name) =>
        ImportableFile().IsMatch(name) || AddressesFile().IsMatch(name) || TakeoutTable().IsMatch(name);

    private static string? DescribePlace(string name, FilePart part)
    {
        if (name.Length == 0)
        {
            return part.Place;
        }

        return part.Place is null ? $"the file {Excerpt.Quote(name)}" : $"{part.Place} of {Excerpt.Quote(name)}";
    }

    private static bool ListsAddresses(byte[] json)
    {
        try
        {
            return JsonElement.Parse(json).Items("orderedItems").Any();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static bool RefuseDamage(Func<bool> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw new RefusedException(
                "The file is a gzip, tar or zip archive that is damaged, cut off or encrypted; download it again.",
                cause: error
            );
        }
    }

    private static bool IsDamage(Exception error)
    {
        var isBadData = error is InvalidDataException or IOException or NotSupportedException;
        var isBadTarHeader =
            error is FormatException or OverflowException or ArgumentException or InvalidOperationException;
        return isBadData || isBadTarHeader;
    }

    private static IEnumerable<ArchivedFile> ListFiles(FileStream archive, Limits limits)
    {
        var head = ReadHead(archive);
        archive.Position = 0;
        var maxBytes = limits.MaxRequestBytes() + MaxExpansion * archive.Length;
        if (IsZip(head))
        {
            return ListZip(archive, maxBytes, limits);
        }

        return IsGzip(head) ? ListGzip(archive, maxBytes, limits) : ListTar(archive, maxBytes, limits);
    }

    private static IEnumerable<ArchivedFile> ListZip(FileStream archive, long maxBytes, Limits limits)
    {
        using var zip = new ZipArchive(archive, ZipArchiveMode.Read, leaveOpen: true);
        var entries = zip.Entries.Where(entry => entry.Name.Length > 0 && !entry.Name.StartsWith('.')).ToList();
        foreach (var entry in entries.Where(entry => entries.Count == 1 || IsWanted(entry.FullName)))
        {
            using var content = entry.Open();
            var bytes = ReadWhole(content, limits);
            maxBytes = Spend(maxBytes, bytes.Length);
            yield return new ArchivedFile(entry.FullName, bytes);
        }
    }

    private static IEnumerable<ArchivedFile> ListGzip(FileStream archive, long maxBytes, Limits limits)
    {
        using var probe = new GZipStream(archive, CompressionMode.Decompress, leaveOpen: true);
        var holdsTar = IsTar(ReadHead(probe));
        archive.Position = 0;

        using var content = new GZipStream(archive, CompressionMode.Decompress, leaveOpen: true);
        var files = holdsTar ? ListTar(content, maxBytes, limits) : [ReadGzippedFile(archive, content, limits)];
        foreach (var file in files)
        {
            yield return file;
        }
    }

    // GZipStream takes a file that is cut off for a whole one. A whole one ends with the length of its content.
    private static ArchivedFile ReadGzippedFile(FileStream archive, GZipStream content, Limits limits)
    {
        var bytes = ReadWhole(content, limits);
        archive.Seek(-sizeof(uint), SeekOrigin.End);
        using var trailer = new BinaryReader(archive, Encoding.ASCII, leaveOpen: true);
        return WholeFile(name: "", bytes, statedLength: trailer.ReadUInt32());
    }

    private static ArchivedFile WholeFile(string name, byte[] bytes, long statedLength)
    {
        if (bytes.Length != statedLength)
        {
            throw new EndOfStreamException();
        }

        return new ArchivedFile(name, bytes);
    }

    private static IEnumerable<ArchivedFile> ListTar(Stream archive, long maxBytes, Limits limits)
    {
        using var tar = new TarReader(archive, leaveOpen: true);
        while (tar.GetNextEntry() is { } entry)
        {
            maxBytes = Spend(maxBytes, TarHeaderBytes + entry.Length);
            if (entry.DataStream is { } content && IsWanted(entry.Name))
            {
                yield return WholeFile(entry.Name, ReadWhole(content, limits), entry.Length);
            }
        }
    }

    /// <summary>Returns what is left of the bytes that the archive may unpack to.</summary>
    private static long Spend(long budget, long bytes)
    {
        if (bytes > budget)
        {
            throw new RefusedException(
                $"The archive unpacks to more than {MaxExpansion} times its size; unpack it and import its files.",
                Refusal.TooLarge
            );
        }

        return budget - bytes;
    }

    private static byte[] ReadHead(Stream content)
    {
        var head = new byte[TarHeaderBytes];
        return head[..content.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    // The size that an archive states is not trusted.
    private static byte[] ReadWhole(Stream content, Limits limits)
    {
        using var bytes = new MemoryStream();
        var chunk = new byte[64 * 1024];
        for (var count = content.Read(chunk); count > 0; count = content.Read(chunk))
        {
            if (bytes.Length + count > limits.MaxRequestBytes())
            {
                throw new RefusedException(
                    $"A file in the archive is larger than {limits.RequestMiB} MiB; "
                        + "unpack it, and import it with busybird import.",
                    Refusal.TooLarge
                );
            }

            bytes.Write(chunk, 0, count);
        }

        return bytes.ToArray();
    }

    // A name that starts with a dot is one of the copies that macOS adds.
    [GeneratedRegex(
        $@"(^|/)(?!\.)({MastodonFile}|{TwitterFile}|{ArticlesFile}|{SourcesFile})$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex ImportableFile();

    [GeneratedRegex(@"(^|/)(likes|bookmarks)\.json$", RegexOptions.ExplicitCapture)]
    private static partial Regex AddressesFile();

    // Takeout names its files in the account's language, so the subscriptions may be any of these.
    [GeneratedRegex(@"YouTube[^/]*/.*\.csv$")]
    private static partial Regex TakeoutTable();

    /// <param name="Name">Empty for the one file of a gzip archive.</param>
    private sealed record ArchivedFile(string Name, byte[] Bytes);
}
