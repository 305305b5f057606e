using System.Buffers.Binary;

namespace BusyBirdNet.Storage.Files;

/// <summary>All that we know of LiteDB's pages, in its file version 8.</summary>
internal static class LitePage
{
    public const int Size = 8192;

    /// <summary>In the log, this byte is 1 on the last page of a commit.</summary>
    public const int ConfirmedAt = 18;

    /// <summary>The length of the BSON before a <see cref="Tables.Row"/>'s bytes, if its key is a number.</summary>
    public const int RowHead = 25;

    private const int TypeAt = 4;
    private const int HighestSlotAt = 30;
    private const int BlockHead = 6;

    public static long Position(ReadOnlySpan<byte> page) => (long)BinaryPrimitives.ReadUInt32LittleEndian(page) * Size;

    public static bool IsBlank(ReadOnlySpan<byte> page) => !page[..16].ContainsAnyExcept((byte)0);

    public static bool IsHeader(ReadOnlySpan<byte> page) => page[TypeAt] == 1;

    /// <summary>Where the page's blocks lie, less those that go on from another page.</summary>
    public static void FindBlocks(ReadOnlySpan<byte> page, List<Range> blocks)
    {
        blocks.Clear();
        for (
            var slot = 0;
            page[TypeAt] == 4 && page[HighestSlotAt] != byte.MaxValue && slot <= page[HighestSlotAt];
            slot++
        )
        {
            var footer = page[^((slot + 1) * 4)..];
            var (length, start) = (
                BinaryPrimitives.ReadUInt16LittleEndian(footer),
                BinaryPrimitives.ReadUInt16LittleEndian(footer[2..])
            );
            if (length > BlockHead && start + length <= Size && page[start] == 0)
            {
                blocks.Add((start + BlockHead)..(start + length));
            }
        }
    }

    /// <summary>The key, if these bytes are one whole row with a number for its key.</summary>
    public static long? RowKey(ReadOnlySpan<byte> row) =>
        row.Length > RowHead
        && BinaryPrimitives.ReadInt32LittleEndian(row) == row.Length
        && row[4..].StartsWith("\u0012_id\0"u8)
        && row[17..].StartsWith("\u0005b\0"u8)
            ? BinaryPrimitives.ReadInt64LittleEndian(row[9..])
            : null;
}
