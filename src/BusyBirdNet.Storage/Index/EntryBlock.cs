using System.Buffers;
using System.Runtime.CompilerServices;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>
/// The entries of <see cref="Size"/> consecutive sequence numbers. They share a document, so that a start reads few
/// documents and an ack rewrites about one page. A block is never changed, and is held in memory as it is stored.
/// </summary>
/// <remarks>
/// A block's bytes are its <see cref="EntryRow"/>s one after another, by rising slot, with no header and no gaps. An
/// empty slot takes no bytes. The block's number is the document's key, and
/// <code>
/// sequence number = block number * Size + slot
/// </code>
/// </remarks>
internal sealed class EntryBlock
{
    public const int Size = 64;

    private const long MaxBlocks = 1L << 40;
    private const int TypicalRowBytes = 128;

    // Where each slot's row ends. An empty slot ends where the slot before it does.
    private readonly RowEnds rowEnds;

    /// <exception cref="InvalidDataException">The bytes are not rows in order, or the number is impossible.</exception>
    public EntryBlock(long number, byte[] bytes)
    {
        Number = number;
        Bytes = bytes;

        var position = 0;
        for (var slot = 0; slot < Size; slot++)
        {
            var nextRow = new EntryRow(number, bytes, position);
            if (position < bytes.Length && nextRow.Slot == slot)
            {
                position += nextRow.Bytes.Length;
            }

            rowEnds[slot] = position;
        }

        if (position != bytes.Length || number is < 0 or >= MaxBlocks)
        {
            throw new InvalidDataException("Its bytes are garbled.");
        }
    }

    public long Number { get; }

    public byte[] Bytes { get; }

    public bool IsEmpty => Bytes.Length == 0;

    public IEnumerable<EntryRow> Rows
    {
        get
        {
            for (var slot = 0; slot < Size; slot++)
            {
                if (HasRow(slot))
                {
                    yield return this[slot];
                }
            }
        }
    }

    /// <summary>The rows that have a body, which leaves out the remembered ids of removed statuses.</summary>
    public IEnumerable<EntryRow> LiveRows => Rows.Where(row => !row.IsGone);

    /// <summary>The row in a slot that has one.</summary>
    public EntryRow this[int slot] => new(Number, Bytes, RowStart(slot));

    public bool HasRow(int slot) => RowStart(slot) < rowEnds[slot];

    /// <summary>A copy of this block with some of its rows replaced.</summary>
    /// <param name="changes">The new entries by sequence number; null empties the slot.</param>
    public EntryBlock With(IReadOnlyDictionary<long, StatusEntry?> changes)
    {
        var output = new ArrayBufferWriter<byte>(Bytes.Length + ((changes.Count + 1) * TypicalRowBytes));
        for (var slot = 0; slot < Size; slot++)
        {
            var sequence = (Number * Size) + slot;
            if (!changes.TryGetValue(sequence, out var entry))
            {
                output.Write(Bytes.AsSpan(RowStart(slot)..rowEnds[slot]));
            }
            else if (entry is not null)
            {
                EntryRow.Write(entry, output);
            }
        }

        return new EntryBlock(Number, output.WrittenSpan.ToArray());
    }

    private int RowStart(int slot) => slot == 0 ? 0 : rowEnds[slot - 1];

    [InlineArray(Size)]
    private struct RowEnds
    {
        private int element;
    }
}
