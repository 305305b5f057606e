namespace BusyBirdNet.Core;

/// <summary>Keeps what was used lately within a budget of bytes, by two generations: when the young one fills, the old one goes.</summary>
public sealed class RecentCache<TKey, TValue>(long budgetBytes, Func<TValue, int> sizeOf)
    where TKey : notnull
    where TValue : class
{
    private const int ItemOverhead = 64;

    private readonly Lock gate = new();
    private Dictionary<TKey, TValue> young = [];
    private Dictionary<TKey, TValue> old = [];
    private long youngBytes;

    public TValue? Find(TKey key)
    {
        lock (gate)
        {
            if (!young.TryGetValue(key, out var value) && old.Remove(key, out value))
            {
                Keep(key, value);
            }

            return value;
        }
    }

    public TValue Keep(TKey key, TValue value)
    {
        lock (gate)
        {
            var size = sizeOf(value) + ItemOverhead;
            if ((youngBytes += size) > budgetBytes / 2)
            {
                (old, young, youngBytes) = (young, [], size);
            }

            return young[key] = value;
        }
    }
}
