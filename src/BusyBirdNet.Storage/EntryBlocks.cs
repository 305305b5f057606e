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
    // author length 2, id length 4, revision 2, story 8, given level 4, boost 4, origin 1 (255 for no ruling), steps
    // length 2. Then the author, the ruling's steps and the id, in UTF-8.
    private const int HeadBytes = 58;
    private const byte NoRuling = 255;

    public static bool IsEmpty(StatusEntry?[] block) => Array.TrueForAll(block, entry => entry is null);

    public static IEnumerable<StatusEntry> Live(StatusEntry?[] block) => block.OfType<StatusEntry>().Where(entry => !entry.IsGone);

    public static byte[] Write(StatusEntry?[] block)
    {
        var output = new ArrayBufferWriter<byte>(8192);
        foreach (var entry in block.OfType<StatusEntry>())
        {
            var row = output.GetSpan(HeadBytes + Encoding.UTF8.GetMaxByteCount(entry.Author.Length + (entry.Ruling?.Steps.Length ?? 0)));
            var authorBytes = Encoding.UTF8.GetBytes(entry.Author, row[HeadBytes..]);
            var stepBytes = Encoding.UTF8.GetBytes(entry.Ruling?.Steps, row[(HeadBytes + authorBytes)..]);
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
            BinaryPrimitives.WriteInt64LittleEndian(row[39..], entry.Story);
            BinaryPrimitives.WriteInt32LittleEndian(row[47..], entry.Ruling?.Given ?? 0);
            BinaryPrimitives.WriteInt32LittleEndian(row[51..], entry.Ruling?.Boost ?? 0);
            row[55] = (byte?)entry.Ruling?.Origin ?? NoRuling;
            BinaryPrimitives.WriteUInt16LittleEndian(row[56..], checked((ushort)stepBytes));
            output.Advance(HeadBytes + authorBytes + stepBytes);
            output.Write(entry.Utf8Id);
        }

        return output.WrittenSpan.ToArray();
    }

    public static StatusEntry?[] Read(long number, ReadOnlySpan<byte> rows, SharedValues shared)
    {
        var block = new StatusEntry?[Size];
        while (!rows.IsEmpty)
        {
            var stepsStart = HeadBytes + BinaryPrimitives.ReadUInt16LittleEndian(rows[31..]);
            var idStart = stepsStart + BinaryPrimitives.ReadUInt16LittleEndian(rows[56..]);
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
                Story = BinaryPrimitives.ReadInt64LittleEndian(rows[39..]),
                Ruling = rows[55] == NoRuling ? null : shared.Share(new Ruling(
                    BinaryPrimitives.ReadInt32LittleEndian(rows[47..]), (Origin)rows[55], shared.Share(rows[stepsStart..idStart]), BinaryPrimitives.ReadInt32LittleEndian(rows[51..]))),
                Author = shared.Share(rows[HeadBytes..stepsStart]),
                Utf8Id = rows[idStart..end].ToArray(),
            };
            rows = rows[end..];
        }

        return block;
    }
}
