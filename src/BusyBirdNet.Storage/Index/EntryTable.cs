using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Storage.Index;

/// <summary>
/// Every block, with the locations of its bodies. Sets refer to a row by a handle, which is valid while the row
/// exists. As objects, entries would take half as much memory again, and the collector would have to walk them.
/// </summary>
internal sealed class EntryTable
{
    // A handle is the index of its block in this list, times EntryBlock.Size, plus the row's slot.
    private readonly List<(EntryBlock Block, RowLocation[] BodyLocations)> blocks = [];
    private readonly Dictionary<long, int> indexByBlockNumber = [];
    private readonly Stack<int> freeIndexes = [];

    public IEnumerable<EntryBlock> Blocks => indexByBlockNumber.Values.Select(index => blocks[index].Block);

    public EntryRow this[int handle] => blocks[handle / EntryBlock.Size].Block[handle % EntryBlock.Size];

    public EntryBlock? FindBlock(long number) =>
        indexByBlockNumber.TryGetValue(number, out var index) ? blocks[index].Block : null;

    /// <summary>Null if there is no such row.</summary>
    public int? FindHandle(long sequence)
    {
        if (sequence < 0 || !indexByBlockNumber.TryGetValue(sequence / EntryBlock.Size, out var index))
        {
            return null;
        }

        var slot = (int)(sequence % EntryBlock.Size);
        return blocks[index].Block.HasRow(slot) ? (index * EntryBlock.Size) + slot : null;
    }

    /// <summary>The handle of a row that is known to exist.</summary>
    public int GetHandle(long sequence) => FindHandle(sequence)!.Value;

    public ref RowLocation BodyLocation(int handle) =>
        ref blocks[handle / EntryBlock.Size].BodyLocations[handle % EntryBlock.Size];

    /// <summary>Adds the block, or replaces the one with its number. An empty block is not kept.</summary>
    public void Put(EntryBlock block)
    {
        if (block.IsEmpty)
        {
            Remove(block.Number);
        }
        else if (indexByBlockNumber.TryGetValue(block.Number, out var index))
        {
            blocks[index] = blocks[index] with { Block = block };
        }
        else
        {
            Add(block);
        }
    }

    private void Add(EntryBlock block)
    {
        if (!freeIndexes.TryPop(out var index))
        {
            index = blocks.Count;
            blocks.Add(default);
        }

        blocks[index] = (block, new RowLocation[EntryBlock.Size]);
        indexByBlockNumber[block.Number] = index;
    }

    private void Remove(long number)
    {
        if (indexByBlockNumber.Remove(number, out var index))
        {
            blocks[index] = default;
            freeIndexes.Push(index);
        }
    }
}
