using System.Buffers.Binary;

namespace BusyBirdNet.Storage.Files;

/// <summary>All that we know of LiteDB's pages, in its file version 8.</summary>
internal static class LitePage
{
    public const int Size = 8192;

    /// <summary>In the log, the byte at this offset is 1 on the last page of a commit.</summary>
    public const int ConfirmedOffset = 18;

    // The page's header starts with the page's number. No page in use has only zeros in its first bytes.
    private const int TypeOffset = 4;
    private const int HighestSlotOffset = 30;
    private const int NeverBlankLength = 16;
    private const byte HeaderPageType = 1;
    private const byte DataPageType = 4;
    private const byte NoSlots = byte.MaxValue;

    // A data page ends with its slots, the first one last. Each gives the length and the offset of a segment.
    private const int SlotLength = 2 * sizeof(ushort);

    // A segment's header starts with a byte that is 0 unless the segment continues a row from another page.
    private const int SegmentHeaderLength = 6;

    // A Tables.Row with a number for its key is this BSON: its length, the key's field, the bytes' field and a zero.
    private const int KeyFieldOffset = 4;
    private const int KeyOffset = 9;
    private const int BytesFieldOffset = 17;
    private const int BytesOffset = 25;

    // A BSON field starts with its type, here a 64-bit integer or binary data, and its name.
    private static ReadOnlySpan<byte> KeyFieldStart => "\u0012_id\0"u8;

    private static ReadOnlySpan<byte> BytesFieldStart => "\u0005b\0"u8;

    /// <summary>Where in the data file the page says that it belongs.</summary>
    public static long ReadPosition(ReadOnlySpan<byte> page) =>
        (long)BinaryPrimitives.ReadUInt32LittleEndian(page) * Size;

    public static bool IsBlank(ReadOnlySpan<byte> page) => !page[..NeverBlankLength].ContainsAnyExcept((byte)0);

    public static bool IsHeader(ReadOnlySpan<byte> page) => page[TypeOffset] == HeaderPageType;

    /// <summary>
    /// Fills the list with the ranges of the page that start a row. A row that is long goes on in another page.
    /// </summary>
    public static void FindRowStarts(ReadOnlySpan<byte> page, List<Range> ranges)
    {
        ranges.Clear();
        var highestSlot = page[HighestSlotOffset];
        if (page[TypeOffset] != DataPageType || highestSlot == NoSlots)
        {
            return;
        }

        for (var index = 0; index <= highestSlot; index++)
        {
            var slot = page[^((index + 1) * SlotLength)..];
            var length = BinaryPrimitives.ReadUInt16LittleEndian(slot);
            var start = BinaryPrimitives.ReadUInt16LittleEndian(slot[sizeof(ushort)..]);
            var isSegment = length > SegmentHeaderLength && start + length <= Size;
            if (isSegment && page[start] == 0)
            {
                ranges.Add((start + SegmentHeaderLength)..(start + length));
            }
        }
    }

    /// <summary>The key, if these bytes are one whole row with a number for its key.</summary>
    public static long? ReadRowKey(ReadOnlySpan<byte> row)
    {
        var isWhole = row.Length > BytesOffset && BinaryPrimitives.ReadInt32LittleEndian(row) == row.Length;
        if (!isWhole)
        {
            return null;
        }

        var hasOurFields =
            row[KeyFieldOffset..].StartsWith(KeyFieldStart) && row[BytesFieldOffset..].StartsWith(BytesFieldStart);
        return hasOurFields ? BinaryPrimitives.ReadInt64LittleEndian(row[KeyOffset..]) : null;
    }

    /// <summary>The stored bytes of a row for which <see cref="ReadRowKey"/> found a key.</summary>
    public static ReadOnlySpan<byte> RowBytes(ReadOnlySpan<byte> row) => row[BytesOffset..^1];
}
