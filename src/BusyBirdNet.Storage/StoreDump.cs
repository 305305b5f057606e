using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>
/// The whole store as of one moment, in one stream: the format version, the documents, then each block of entries
/// followed by its bodies. Writes go on while it is made.
/// </summary>
internal static class StoreDump
{
    private const int BlocksPerCommit = 50;

    /// <param name="adapt">Gives each document as it is to be kept, or null to leave it out.</param>
    public static async Task WriteAsync(
        Database database,
        StatusIndex index,
        Writer writer,
        Stream output,
        Func<string, JsonElement, JsonElement?> adapt,
        CancellationToken cancellation
    )
    {
        // A body that is edited or removed after the moment is set aside first.
        var setAside = new ConcurrentDictionary<long, byte[]?>();
        byte[]? Stored(long sequence) => database.Read(engine => engine.Body(sequence));
        void SetAside(PendingCommit commit) =>
            commit
                .Changes.Where(change => change.OutdatesBody)
                .ToList()
                .ForEach(change => setAside.GetOrAdd(change.Entry.Sequence, Stored));

        var (blocks, documents) = await writer.RunAsync(_ =>
        {
            var moment = (index.Blocks(), database.Read(engine => engine.AllDocuments().ToList()));
            writer.Committing += SetAside;
            return moment;
        });
        try
        {
            using var dump = new BinaryWriter(output, Encoding.UTF8, leaveOpen: true);
            dump.Write(Database.FormatVersion);
            foreach (var (kind, key, bytes) in documents)
            {
                if (
                    adapt(kind, JsonElement.Parse(bytes, new JsonDocumentOptions { MaxDepth = int.MaxValue })) is
                    { } kept
                )
                {
                    dump.Write(kind);
                    dump.Write(key);
                    dump.Write(kept.GetRawText());
                }
            }

            dump.Write("");
            dump.Write(blocks.Count);
            foreach (var block in blocks.OrderBy(block => block.Number))
            {
                cancellation.ThrowIfCancellationRequested();
                dump.Write(block.Number);
                WriteBytes(dump, block.Bytes);
                foreach (var entry in block.Live)
                {
                    var stored = Stored(entry.Sequence);
                    WriteBytes(
                        dump,
                        setAside.GetValueOrDefault(entry.Sequence, stored)
                            ?? throw new InvalidDataException("A status has no body.")
                    );
                }
            }
        }
        finally
        {
            writer.Committing -= SetAside;
        }
    }

    /// <summary>Fills a new store, and gives the number of statuses.</summary>
    public static int Read(Stream input, Database database)
    {
        using var dump = new BinaryReader(input, Encoding.UTF8, leaveOpen: true);
        if (dump.ReadInt32() is not Database.FormatVersion and var version)
        {
            throw new Core.RefusedException(
                $"The backup has format version {version}, and this busybird reads up to {Database.FormatVersion}; upgrade busybird to restore it."
            );
        }

        database.Commit(engine =>
        {
            while (dump.ReadString() is { Length: > 0 } kind)
            {
                engine.Documents(kind).Insert(Tables.Row(dump.ReadString(), Encoding.UTF8.GetBytes(dump.ReadString())));
            }
        });

        var statuses = 0;
        foreach (var group in Enumerable.Range(0, ReadCount(dump)).Chunk(BlocksPerCommit))
        {
            database.Commit(engine =>
            {
                foreach (var _ in group)
                {
                    var (number, rows) = (dump.ReadInt64(), ReadBytes(dump));
                    engine.Entries().Insert(Tables.Row(number, rows));
                    statuses += engine
                        .Bodies()
                        .Insert([
                            .. new EntryBlock(number, rows).Live.Select(entry =>
                                Tables.Row(entry.Sequence, ReadBytes(dump))
                            ),
                        ]);
                }
            });
            database.CheckpointIfDue();
        }

        return statuses;
    }

    private static void WriteBytes(BinaryWriter dump, byte[] bytes)
    {
        dump.Write(bytes.Length);
        dump.Write(bytes);
    }

    private static int ReadCount(BinaryReader dump) =>
        dump.ReadInt32() is >= 0 and var count ? count : throw new InvalidDataException("A count is negative.");

    private static byte[] ReadBytes(BinaryReader dump)
    {
        var bytes = new byte[ReadCount(dump)];
        dump.ReadExactly(bytes);
        return bytes;
    }
}
