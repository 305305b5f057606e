using System.Runtime.InteropServices;

namespace BusyBirdNet.Storage.Index;

/// <summary>Helps to group rows by a key.</summary>
internal static class DictionaryExtensions
{
    /// <summary>The key's value, which is made and added if there is none. It takes one lookup.</summary>
    public static TValue GetOrAdd<TKey, TValue>(this Dictionary<TKey, TValue> dictionary, TKey key, Func<TValue> create)
        where TKey : notnull
        where TValue : class
    {
        ref var value = ref CollectionsMarshal.GetValueRefOrAddDefault(dictionary, key, out _);
        value ??= create();
        return value;
    }
}
