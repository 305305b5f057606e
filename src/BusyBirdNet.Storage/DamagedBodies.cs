using System.Collections.Concurrent;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>The statuses whose bodies have been found to be unreadable since the store was opened.</summary>
public sealed class DamagedBodies
{
    // Replacing a body raises its revision, and so ends its place here.
    private readonly ConcurrentDictionary<(long Sequence, ushort Revision), bool> found = new();
    private readonly StatusIndex index;

    internal DamagedBodies(StatusIndex index) => this.index = index;

    /// <summary>Raised once for each damaged body, on the thread that met it. Handlers must not block.</summary>
    public event Action? Found;

    /// <summary>Those that have not been replaced or removed since, in the order of their arrival.</summary>
    public IReadOnlyList<StatusEntry> List()
    {
        if (found.IsEmpty)
        {
            return [];
        }

        var entries = found.Keys.Select(key => index.Find(key.Sequence)).OfType<StatusEntry>();
        return [.. entries.Where(Contains).DistinctBy(entry => entry.Sequence).OrderBy(entry => entry.Sequence)];
    }

    internal bool Contains(StatusEntry entry) => !entry.IsGone && found.ContainsKey((entry.Sequence, entry.Revision));

    internal void Add(StatusEntry entry)
    {
        if (found.TryAdd((entry.Sequence, entry.Revision), true))
        {
            Found?.Invoke();
        }
    }
}
