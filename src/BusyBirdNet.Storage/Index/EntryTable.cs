using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Storage.Index;

/// <summary>
/// Every block, with where its bodies lie. Sets name a row by a handle, which holds for as long as the row exists:
/// as objects, entries would take half as much memory again, and the collector would have to walk them.
/// </summary>
internal sealed class EntryTable
{
    private readonly Dictionary<long, int> seatOf = [];
    private readonly List<(EntryBlock Block, RowPlace[] Places)> seats = [];
    private readonly Stack<int> free = [];

    public IEnumerable<EntryBlock> Blocks => seatOf.Values.Select(seat => seats[seat].Block);

    public EntryRow this[int handle] => seats[handle / EntryBlock.Size].Block[handle % EntryBlock.Size];

    public EntryBlock? Block(long number) => seatOf.TryGetValue(number, out var seat) ? seats[seat].Block : null;

    /// <summary>Null if there is no such row.</summary>
    public int? Handle(long sequence) =>
        sequence >= 0
        && seatOf.TryGetValue(sequence / EntryBlock.Size, out var seat)
        && (int)(sequence % EntryBlock.Size) is var slot
        && seats[seat].Block.Find(slot) is not null
            ? (seat * EntryBlock.Size) + slot
            : null;

    public ref RowPlace Place(int handle) => ref seats[handle / EntryBlock.Size].Places[handle % EntryBlock.Size];

    /// <summary>Replaces the block of its number. An empty one is not kept.</summary>
    public void Put(EntryBlock block)
    {
        if (block.IsEmpty)
        {
            if (seatOf.Remove(block.Number, out var left))
            {
                seats[left] = default;
                free.Push(left);
            }
        }
        else if (seatOf.TryGetValue(block.Number, out var seat))
        {
            seats[seat] = (block, seats[seat].Places);
        }
        else
        {
            if (!free.TryPop(out seat))
            {
                seat = seats.Count;
                seats.Add(default);
            }

            (seatOf[block.Number], seats[seat]) = (seat, (block, new RowPlace[EntryBlock.Size]));
        }
    }
}
