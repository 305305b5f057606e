using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>
/// The stored form of entries: those of <see cref="Size"/> consecutive sequence numbers share a document, so that a
/// start reads few documents and an ack rewrites about one page. Changing this layout needs a new format version.
/// </summary>
internal static class EntryBlocks
{
    public const int Size = 64;

    // Little-endian: slot 1, traits 1, pin 1, timeline 4, level 4, created 8, acked 8, ack offset 2, reading time 2,
    // author length 2, id length 4, revision 2. Then the author and the id, in UTF-8.
    private const int HeadBytes = 39;

    public static bool IsEmpty(StatusEntry?[] block) => Array.TrueForAll(block, entry => entry is null);

    public static byte[] Write(StatusEntry?[] block)
    {
        var output = new ArrayBufferWriter<byte>(8192);
        foreach (var entry in block.OfType<StatusEntry>())
        {
            var row = output.GetSpan(HeadBytes + Encoding.UTF8.GetMaxByteCount(entry.Author.Length));
            var authorBytes = Encoding.UTF8.GetBytes(entry.Author, row[HeadBytes..]);
            (row[0], row[1], row[2]) = ((byte)(entry.Sequence % Size), (byte)entry.Traits, (byte)entry.Pin);
            BinaryPrimitives.WriteInt32LittleEndian(row[3..], entry.TimelineId);
            BinaryPrimitives.WriteInt32LittleEndian(row[7..], entry.Level);
            BinaryPrimitives.WriteInt64LittleEndian(row[11..], entry.CreatedAt);
            BinaryPrimitives.WriteInt64LittleEndian(row[19..], entry.AckedAt);
            BinaryPrimitives.WriteInt16LittleEndian(row[27..], entry.AckedOffsetMinutes);
            BinaryPrimitives.WriteUInt16LittleEndian(row[29..], entry.ReadingSeconds);
            BinaryPrimitives.WriteUInt16LittleEndian(row[31..], checked((ushort)authorBytes));
            BinaryPrimitives.WriteInt32LittleEndian(row[33..], entry.Utf8Id.Length);
            BinaryPrimitives.WriteUInt16LittleEndian(row[37..], entry.Revision);
            output.Advance(HeadBytes + authorBytes);
            output.Write(entry.Utf8Id);
        }

        return output.WrittenSpan.ToArray();
    }

    public static StatusEntry?[] Read(long number, ReadOnlySpan<byte> rows, AuthorNames authors)
    {
        var block = new StatusEntry?[Size];
        while (!rows.IsEmpty)
        {
            var idStart = HeadBytes + BinaryPrimitives.ReadUInt16LittleEndian(rows[31..]);
            var end = idStart + BinaryPrimitives.ReadInt32LittleEndian(rows[33..]);
            block[rows[0]] = new StatusEntry
            {
                Sequence = (number * Size) + rows[0],
                Traits = (StatusTraits)rows[1],
                Pin = (PinColor)rows[2],
                TimelineId = BinaryPrimitives.ReadInt32LittleEndian(rows[3..]),
                Level = BinaryPrimitives.ReadInt32LittleEndian(rows[7..]),
                CreatedAt = BinaryPrimitives.ReadInt64LittleEndian(rows[11..]),
                AckedAt = BinaryPrimitives.ReadInt64LittleEndian(rows[19..]),
                AckedOffsetMinutes = BinaryPrimitives.ReadInt16LittleEndian(rows[27..]),
                ReadingSeconds = BinaryPrimitives.ReadUInt16LittleEndian(rows[29..]),
                Revision = BinaryPrimitives.ReadUInt16LittleEndian(rows[37..]),
                Author = authors.Share(rows[HeadBytes..idStart]),
                Utf8Id = rows[idStart..end].ToArray(),
            };
            rows = rows[end..];
        }

        return block;
    }
}
