using System.Buffers;
using System.Text;
using BusyBirdNet.Core.Statuses;
using static System.Buffers.Binary.BinaryPrimitives;

namespace BusyBirdNet.Storage.Index;

/// <summary>
/// An entry in its stored form, read in place from the bytes of its <see cref="EntryBlock"/>. A row is a header of
/// fixed size, laid out in <see cref="Offset"/>, and then four UTF-8 texts whose lengths the header gives:
/// <code>
/// header | author | the ruling's steps | the reason for a learned level | id
/// </code>
/// Changing this layout needs a new format version.
/// </summary>
/// <param name="start">Where the row starts in <paramref name="blockBytes"/>.</param>
internal readonly struct EntryRow(long blockNumber, byte[] blockBytes, int start) : ISortableEntry
{
    /// <summary>The origin that is stored for an entry that has no ruling.</summary>
    private const byte NoRuling = 255;

    /// <summary>The length of the part before the texts.</summary>
    public const int HeaderLength = Offset.Author;

    /// <summary>Where each field starts, in bytes from the start of the row. Numbers are little-endian.</summary>
    private static class Offset
    {
        public const int Slot = 0; // byte
        public const int Traits = 1; // byte
        public const int Pin = 2; // byte
        public const int TimelineId = 3; // int
        public const int Level = 7; // int
        public const int CreatedAt = 11; // long
        public const int AckedAt = 19; // long
        public const int AckedOffsetMinutes = 27; // short
        public const int ReadingSeconds = 29; // ushort
        public const int AuthorLength = 31; // ushort
        public const int IdLength = 33; // int
        public const int Revision = 37; // ushort
        public const int Story = 39; // long
        public const int RulingGiven = 47; // int
        public const int RulingBoost = 51; // int
        public const int RulingOrigin = 55; // byte
        public const int StepsLength = 56; // ushort
        public const int Source = 58; // long
        public const int ArrivedAt = 66; // uint
        public const int LearnedShift = 70; // sbyte
        public const int ReasonLength = 71; // byte

        /// <summary>The end of the header, where the texts start.</summary>
        public const int Author = 72;
    }

    /// <summary>The row's index within its block.</summary>
    public int Slot => ReadByte(Offset.Slot);

    public long Sequence => (blockNumber * EntryBlock.Size) + Slot;

    public StatusTraits Traits => (StatusTraits)ReadByte(Offset.Traits);

    public PinColor Pin => (PinColor)ReadByte(Offset.Pin);

    public int TimelineId => ReadInt32LittleEndian(From(Offset.TimelineId));

    public int Level => ReadInt32LittleEndian(From(Offset.Level));

    public long CreatedAt => ReadInt64LittleEndian(From(Offset.CreatedAt));

    public long AckedAt => ReadInt64LittleEndian(From(Offset.AckedAt));

    public short AckedOffsetMinutes => ReadInt16LittleEndian(From(Offset.AckedOffsetMinutes));

    public ushort ReadingSeconds => ReadUInt16LittleEndian(From(Offset.ReadingSeconds));

    public ushort Revision => ReadUInt16LittleEndian(From(Offset.Revision));

    public long Story => ReadInt64LittleEndian(From(Offset.Story));

    public long Source => ReadInt64LittleEndian(From(Offset.Source));

    public long ArrivedAt => ReadUInt32LittleEndian(From(Offset.ArrivedAt));

    public int LearnedShift => (sbyte)ReadByte(Offset.LearnedShift);

    public string Author => Encoding.UTF8.GetString(Slice(Offset.Author, AuthorLength));

    public ReadOnlySpan<byte> Utf8Id => Slice(IdOffset, IdLength);

    public bool IsAcked => EntryState.IsAcked(AckedAt);

    public bool IsKept => EntryState.IsKept(Traits, Pin);

    public bool IsGone => EntryState.IsGone(Traits);

    /// <summary>The whole row.</summary>
    public ReadOnlySpan<byte> Bytes => Slice(0, IdOffset + Utf8Id.Length);

    private int AuthorLength => ReadUInt16LittleEndian(From(Offset.AuthorLength));

    private int StepsLength => ReadUInt16LittleEndian(From(Offset.StepsLength));

    private int ReasonLength => ReadByte(Offset.ReasonLength);

    private int IdLength => ReadInt32LittleEndian(From(Offset.IdLength));

    private int StepsOffset => Offset.Author + AuthorLength;

    private int ReasonOffset => StepsOffset + StepsLength;

    private int IdOffset => ReasonOffset + ReasonLength;

    /// <summary>Makes a row that is in no block, for comparing with stored rows.</summary>
    public static EntryRow Of(StatusEntry entry)
    {
        var row = new ArrayBufferWriter<byte>();
        Write(entry, row);
        return new EntryRow(entry.Sequence / EntryBlock.Size, row.WrittenSpan.ToArray(), start: 0);
    }

    public static void Write(StatusEntry entry, IBufferWriter<byte> output)
    {
        // The texts are written before the header, as that needs their lengths in bytes.
        var steps = entry.Ruling?.Steps ?? "";
        var reason = entry.Ruling?.Learned?.Reason ?? "";
        var maxTextBytes = Encoding.UTF8.GetMaxByteCount(entry.Author.Length + steps.Length + reason.Length);
        var row = output.GetSpan(Offset.Author + maxTextBytes);
        var authorLength = Encoding.UTF8.GetBytes(entry.Author, row[Offset.Author..]);
        var stepsOffset = Offset.Author + authorLength;
        var stepsLength = Encoding.UTF8.GetBytes(steps, row[stepsOffset..]);
        var reasonOffset = stepsOffset + stepsLength;
        var reasonLength = Encoding.UTF8.GetBytes(reason, row[reasonOffset..]);
        WriteHeader(entry, authorLength, stepsLength, reasonLength, row);
        output.Advance(reasonOffset + reasonLength);
        output.Write(entry.Utf8Id);
    }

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
            AckedOffsetMinutes = AckedOffsetMinutes,
            ReadingSeconds = ReadingSeconds,
            Revision = Revision,
            Story = Story,
            Source = Source,
            ArrivedAt = ArrivedAt,
            Ruling = ReadRuling(),
            Author = Author,
            Utf8Id = Utf8Id.ToArray(),
        };

    private static void WriteHeader(
        StatusEntry entry,
        int authorLength,
        int stepsLength,
        int reasonLength,
        Span<byte> row
    )
    {
        var ruling = entry.Ruling;
        row[Offset.Slot] = (byte)(entry.Sequence % EntryBlock.Size);
        row[Offset.Traits] = (byte)entry.Traits;
        row[Offset.Pin] = (byte)entry.Pin;
        WriteInt32LittleEndian(row[Offset.TimelineId..], entry.TimelineId);
        WriteInt32LittleEndian(row[Offset.Level..], entry.Level);
        WriteInt64LittleEndian(row[Offset.CreatedAt..], entry.CreatedAt);
        WriteInt64LittleEndian(row[Offset.AckedAt..], entry.AckedAt);
        WriteInt16LittleEndian(row[Offset.AckedOffsetMinutes..], entry.AckedOffsetMinutes);
        WriteUInt16LittleEndian(row[Offset.ReadingSeconds..], entry.ReadingSeconds);
        WriteUInt16LittleEndian(row[Offset.AuthorLength..], checked((ushort)authorLength));
        WriteInt32LittleEndian(row[Offset.IdLength..], entry.Utf8Id.Length);
        WriteUInt16LittleEndian(row[Offset.Revision..], entry.Revision);
        WriteInt64LittleEndian(row[Offset.Story..], entry.Story);
        WriteInt32LittleEndian(row[Offset.RulingGiven..], ruling?.Given ?? 0);
        WriteInt32LittleEndian(row[Offset.RulingBoost..], ruling?.Boost ?? 0);
        row[Offset.RulingOrigin] = ruling is null ? NoRuling : (byte)ruling.Origin;
        WriteUInt16LittleEndian(row[Offset.StepsLength..], checked((ushort)stepsLength));
        WriteInt64LittleEndian(row[Offset.Source..], entry.Source);
        WriteUInt32LittleEndian(row[Offset.ArrivedAt..], uint.CreateSaturating(entry.ArrivedAt));
        row[Offset.LearnedShift] = (byte)(sbyte)(ruling?.Learned?.Shift ?? 0);
        row[Offset.ReasonLength] = checked((byte)reasonLength);
    }

    private Ruling? ReadRuling()
    {
        var origin = ReadByte(Offset.RulingOrigin);
        if (origin == NoRuling)
        {
            return null;
        }

        return new Ruling(
            Given: ReadInt32LittleEndian(From(Offset.RulingGiven)),
            Origin: (Origin)origin,
            Steps: Encoding.UTF8.GetString(Slice(StepsOffset, StepsLength)),
            Boost: ReadInt32LittleEndian(From(Offset.RulingBoost))
        )
        {
            Learned = ReadLearnedLevel(),
        };
    }

    private LearnedLevel? ReadLearnedLevel() =>
        LearnedShift == 0
            ? null
            : new LearnedLevel(LearnedShift, Encoding.UTF8.GetString(Slice(ReasonOffset, ReasonLength)));

    private byte ReadByte(int offset) => blockBytes[start + offset];

    private ReadOnlySpan<byte> From(int offset) => blockBytes.AsSpan(start + offset);

    private ReadOnlySpan<byte> Slice(int offset, int length) => blockBytes.AsSpan(start + offset, length);
}
