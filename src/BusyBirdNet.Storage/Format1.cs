using System.Buffers;
using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Unicode;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Index;
using LiteDatabase = LiteDB.LiteDatabase;

namespace BusyBirdNet.Storage;

/// <summary>
/// Reads what format 1 stored. Its rows end their header before the source, and its bodies have no checksum. All else
/// is as in the present format.
/// </summary>
internal static class Format1
{
    public const int Version = 1;

    private const int HeaderLength = 58;
    private const int AuthorLengthOffset = 31;
    private const int IdLengthOffset = 33;
    private const int StepsLengthOffset = 56;

    /// <summary>The block in the present layout. Its new fields are zero until it is completed.</summary>
    /// <exception cref="InvalidDataException">The bytes are not whole rows.</exception>
    public static EntryBlock ReadBlock(long number, ReadOnlySpan<byte> rows)
    {
        var widened = new ArrayBufferWriter<byte>();
        while (!rows.IsEmpty)
        {
            var rowLength = ReadRowLength(rows);
            widened.Write(rows[..HeaderLength]);
            widened.Write(new byte[EntryRow.HeaderLength - HeaderLength]);
            widened.Write(rows[HeaderLength..rowLength]);
            rows = rows[rowLength..];
        }

        return new EntryBlock(number, widened.WrittenSpan.ToArray());
    }

    /// <summary>
    /// Gives an entry what format 1 did not hold. No arrival was recorded, so the status's date stands for it.
    /// </summary>
    public static StatusEntry Complete(StatusEntry entry, byte[] body)
    {
        entry = entry with { ArrivedAt = Math.Min(entry.CreatedAt, DateTimeOffset.UtcNow.ToUnixTimeSeconds()) };
        try
        {
            using var document = new Status(entry, body).Parse();
            return entry.WithSourceAndTitleOf(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // Format 1 opened with such a body, so it must not stop the upgrade. The check reports it.
            return entry;
        }
    }

    /// <summary>Completes a block that <see cref="ReadBlock"/> gave, and adds it to a store being filled.</summary>
    /// <param name="bodies">The bodies of its live rows, by sequence number.</param>
    public static void InsertBlock(LiteDatabase engine, EntryBlock block, Dictionary<long, byte[]> bodies)
    {
        var completed = new Dictionary<long, StatusEntry?>();
        foreach (var row in block.LiveRows)
        {
            completed.Add(row.Sequence, Complete(row.ToEntry(), bodies[row.Sequence]));
        }

        engine.Entries().Insert(Tables.Row(block.Number, block.With(completed).Bytes));
        engine.Bodies().Insert(bodies.Select(body => Tables.Row(body.Key, Pack(body.Value))));
    }

    public static bool IsJson(byte[] body)
    {
        try
        {
            using var document = JsonDocument.Parse(body, new JsonDocumentOptions { MaxDepth = int.MaxValue });
            return Utf8.IsValid(body);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    // A body that was garbled before it had a checksum must not get one that vouches for it.
    private static byte[] Pack(byte[] body) => IsJson(body) ? StoredBody.Pack(body) : StoredBody.PackDamaged(body);

    private static int ReadRowLength(ReadOnlySpan<byte> rows)
    {
        if (rows.Length >= HeaderLength)
        {
            var authorLength = BinaryPrimitives.ReadUInt16LittleEndian(rows[AuthorLengthOffset..]);
            var stepsLength = BinaryPrimitives.ReadUInt16LittleEndian(rows[StepsLengthOffset..]);
            long idLength = BinaryPrimitives.ReadUInt32LittleEndian(rows[IdLengthOffset..]);
            var rowLength = HeaderLength + authorLength + stepsLength + idLength;
            if (rowLength <= rows.Length)
            {
                return (int)rowLength;
            }
        }

        throw new InvalidDataException("Its bytes are garbled.");
    }
}
