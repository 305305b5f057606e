using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>An entry in its stored form, read in place. Changing this layout needs a new format version.</summary>
/// <param name="number">Of its block.</param>
internal readonly struct EntryRow(long number, byte[] rows, int start)
{
    // Little-endian: slot 1, traits 1, pin 1, timeline 4, level 4, created 8, acked 8, ack offset 2, reading time 2,
    // author length 2, id length 4, revision 2, story 8, given level 4, boost 4, origin 1 (255 for no ruling), steps
    // length 2. Then the author, the ruling's steps and the id, in UTF-8.
    private const int HeadBytes = 58;
    private const byte NoRuling = 255;

    public int Slot => rows[start];

    public long Sequence => (number * EntryBlock.Size) + Slot;

    public bool IsGone => (Traits & (StatusTraits.Trimmed | StatusTraits.Deleted)) != 0;

    public bool IsAcked => AckedAt != StatusEntry.Unacked;

    public bool IsKept => Traits.HasFlag(StatusTraits.Starred) || Pin != PinColor.None;

    public int TimelineId => BinaryPrimitives.ReadInt32LittleEndian(At(3));

    public int Level => BinaryPrimitives.ReadInt32LittleEndian(At(7));

    public long CreatedAt => BinaryPrimitives.ReadInt64LittleEndian(At(11));

    public long AckedAt => BinaryPrimitives.ReadInt64LittleEndian(At(19));

    public ushort ReadingSeconds => BinaryPrimitives.ReadUInt16LittleEndian(At(29));

    public ushort Revision => BinaryPrimitives.ReadUInt16LittleEndian(At(37));

    public long Story => BinaryPrimitives.ReadInt64LittleEndian(At(39));

    public string Author => Encoding.UTF8.GetString(At(0)[HeadBytes..StepsStart]);

    public ReadOnlySpan<byte> Id => At(IdStart)[..BinaryPrimitives.ReadInt32LittleEndian(At(33))];

    public ReadOnlySpan<byte> Bytes => At(0)[..(IdStart + Id.Length)];

    private StatusTraits Traits => (StatusTraits)rows[start + 1];

    private PinColor Pin => (PinColor)rows[start + 2];

    private int StepsStart => HeadBytes + BinaryPrimitives.ReadUInt16LittleEndian(At(31));

    private int IdStart => StepsStart + BinaryPrimitives.ReadUInt16LittleEndian(At(56));

    /// <summary>For comparing with stored rows.</summary>
    public static EntryRow Of(StatusEntry entry)
    {
        var row = new ArrayBufferWriter<byte>();
        Write(entry, row);
        return new EntryRow(entry.Sequence / EntryBlock.Size, row.WrittenSpan.ToArray(), 0);
    }

    public static void Write(StatusEntry entry, IBufferWriter<byte> output)
    {
        var row = output.GetSpan(
            HeadBytes + Encoding.UTF8.GetMaxByteCount(entry.Author.Length + (entry.Ruling?.Steps.Length ?? 0))
        );
        var authorBytes = Encoding.UTF8.GetBytes(entry.Author, row[HeadBytes..]);
        var stepBytes = Encoding.UTF8.GetBytes(entry.Ruling?.Steps, row[(HeadBytes + authorBytes)..]);
        (row[0], row[1], row[2]) = ((byte)(entry.Sequence % EntryBlock.Size), (byte)entry.Traits, (byte)entry.Pin);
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

    /// <summary>As <see cref="StatusOrder.Newest"/>.</summary>
    public static int ByDate(EntryRow a, EntryRow b) =>
        b.CreatedAt.CompareTo(a.CreatedAt) is not 0 and var byTime ? byTime
        : b.Id.SequenceCompareTo(a.Id) is not 0 and var byId ? byId
        : a.TimelineId.CompareTo(b.TimelineId);

    /// <summary>As <see cref="StatusOrder.Timeline"/>.</summary>
    public static int InTimelineOrder(EntryRow a, EntryRow b) =>
        b.AckedAt.CompareTo(a.AckedAt) is not 0 and var byAck ? byAck : ByDate(a, b);

    public StatusEntry ToEntry() =>
        new()
        {
            Sequence = Sequence,
            Traits = Traits,
            Pin = Pin,
            TimelineId = TimelineId,
            Level = Level,
            CreatedAt = CreatedAt,
            AckedAt = AckedAt,
            AckedOffsetMinutes = BinaryPrimitives.ReadInt16LittleEndian(At(27)),
            ReadingSeconds = ReadingSeconds,
            Revision = Revision,
            Story = Story,
            Ruling = At(55)[0] is not NoRuling and var origin
                ? new Ruling(
                    BinaryPrimitives.ReadInt32LittleEndian(At(47)),
                    (Origin)origin,
                    Encoding.UTF8.GetString(At(0)[StepsStart..IdStart]),
                    BinaryPrimitives.ReadInt32LittleEndian(At(51))
                )
                : null,
            Author = Author,
            Utf8Id = Id.ToArray(),
        };

    private ReadOnlySpan<byte> At(int offset) => rows.AsSpan(start + offset);
}
