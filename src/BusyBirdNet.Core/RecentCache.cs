namespace BusyBirdNet.Core;

/// <summary>
/// Caches recently used values within a budget of bytes. It has two generations: when the young one is full, the old
/// one is dropped and the young one takes its place.
/// </summary>
public sealed class RecentCache<TKey, TValue>(long budgetBytes, Func<TValue, int> sizeOf)
    where TKey : notnull
    where TValue : class
{
    private const int ItemOverheadBytes = 64;

    private readonly Lock sync = new();
    private Dictionary<TKey, TValue> young = [];
    private Dictionary<TKey, TValue> old = [];
    private long youngBytes;

    public TValue? Find(TKey key)
    {
        lock (sync)
        {
            if (young.TryGetValue(key, out var value))
            {
                return value;
            }

            // A value that is still in use moves back into the young generation.
            return old.Remove(key, out value) ? Keep(key, value) : null;
        }
    }

    /// <summary>Caches the value, and returns it.</summary>
    public TValue Keep(TKey key, TValue value)
    {
        lock (sync)
        {
            var size = sizeOf(value) + ItemOverheadBytes;
            youngBytes += size;
            if (youngBytes > budgetBytes / 2)
            {
                old = young;
                young = [];
                youngBytes = size;
            }

            young[key] = value;
            return value;
        }
    }
}
