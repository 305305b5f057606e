using System.Buffers;
using System.Runtime.CompilerServices;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>
/// The entries of <see cref="Size"/> consecutive sequence numbers, which share a document, so that a start reads few
/// documents and an ack rewrites about one page. It is never changed, and is held in memory as it is stored.
/// </summary>
internal sealed class EntryBlock
{
    public const int Size = 64;

    private const long MostBlocks = 1L << 40;

    // Where each slot's row ends; a slot without one ends where the slot before it does.
    private readonly Ends ends;

    public EntryBlock(long number, byte[] bytes)
    {
        (Number, Bytes) = (number, bytes);
        var end = 0;
        for (var slot = 0; slot < Size; slot++)
        {
            ends[slot] = end +=
                end < bytes.Length && new EntryRow(number, bytes, end) is var row && row.Slot == slot
                    ? row.Bytes.Length
                    : 0;
        }

        _ =
            end == bytes.Length && number is >= 0 and < MostBlocks
                ? 0
                : throw new InvalidDataException("Its bytes are garbled.");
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
                if (Find(slot) is { } row)
                {
                    yield return row;
                }
            }
        }
    }

    public IEnumerable<EntryRow> Live => Rows.Where(row => !row.IsGone);

    /// <summary>For a slot that has a row.</summary>
    public EntryRow this[int slot] => new(Number, Bytes, Start(slot));

    public EntryRow? Find(int slot) => Start(slot) < ends[slot] ? this[slot] : null;

    /// <param name="changed">By sequence number; null empties the slot.</param>
    public EntryBlock With(IReadOnlyDictionary<long, StatusEntry?> changed)
    {
        var output = new ArrayBufferWriter<byte>(Bytes.Length + (changed.Count * 128) + 128);
        for (var slot = 0; slot < Size; slot++)
        {
            if (!changed.TryGetValue((Number * Size) + slot, out var entry))
            {
                output.Write(Bytes.AsSpan(Start(slot)..ends[slot]));
            }
            else if (entry is not null)
            {
                EntryRow.Write(entry, output);
            }
        }

        return new EntryBlock(Number, output.WrittenSpan.ToArray());
    }

    private int Start(int slot) => slot == 0 ? 0 : ends[slot - 1];

    [InlineArray(Size)]
    private struct Ends
    {
        private int first;
    }
}
