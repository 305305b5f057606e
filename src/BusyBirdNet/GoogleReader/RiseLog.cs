using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.GoogleReader;

/// <summary>When a status came into view after its arrival. The property names are stored.</summary>
/// <param name="From">The lowest level that it rose from, or <see cref="int.MinValue"/> if it was stored late.</param>
/// <param name="At">Its latest rise, in Unix microseconds.</param>
internal sealed record Rise(long Sequence, int From, long At)
{
    public bool Crossed(int minLevel) => From < minLevel || From == int.MinValue;
}

/// <summary>
/// Remembers when unread statuses rose in level, as by learning or a new rule. For an app whose threshold a status
/// crosses, that is when it arrives. Nothing is recorded until an app has synced.
/// </summary>
internal sealed class RiseLog(IStatusStore store, IDocumentStore documents, TimeProvider clock)
{
    private const string DocumentKind = "rises";
    private const int SequencesPerDocument = 512;

    // An empty document under this number records that an app has synced.
    private const long InUseMarker = -1;

    private readonly Lock gate = new();
    private readonly Dictionary<long, Dictionary<long, Rise>> risesByDocument = [];
    private volatile bool isInUse;

    public void Listen()
    {
        foreach (var document in documents.ReadAll<StoredRises>(DocumentKind))
        {
            isInUse = true;
            if (document.Number != InUseMarker)
            {
                risesByDocument[document.Number] = document.Rises.ToDictionary(rise => rise.Sequence);
            }
        }

        store.Changed += OnChanged;
    }

    public void StartRecording()
    {
        if (!isInUse)
        {
            isInUse = true;
            _ = SaveAsync(new StoredRises(InUseMarker, []));
        }
    }

    public Rise? Find(long sequence)
    {
        lock (gate)
        {
            return risesByDocument.GetValueOrDefault(DocumentOf(sequence))?.GetValueOrDefault(sequence);
        }
    }

    /// <summary>The sequence numbers of the statuses that rose in or after this Unix second.</summary>
    public List<long> ListSince(long second)
    {
        var since = UnixTime.FromSeconds(second).Microseconds;
        lock (gate)
        {
            var all = risesByDocument.Values.SelectMany(rises => rises.Values);
            return [.. all.Where(rise => rise.At >= since).Select(rise => rise.Sequence)];
        }
    }

    public void Add(IReadOnlyList<Rise> added)
    {
        lock (gate)
        {
            foreach (var group in added.GroupBy(rise => DocumentOf(rise.Sequence)))
            {
                var rises = risesByDocument.GetValueOrDefault(group.Key) ?? [];
                foreach (var rise in group)
                {
                    var earlier = rises.GetValueOrDefault(rise.Sequence, rise);
                    rises[rise.Sequence] = new Rise(
                        rise.Sequence,
                        Math.Min(earlier.From, rise.From),
                        Math.Max(earlier.At, rise.At)
                    );
                }

                Replace(group.Key, rises.Values.Where(IsUnread));
            }
        }
    }

    private static long DocumentOf(long sequence) => sequence / SequencesPerDocument;

    private bool IsUnread(Rise rise) => store.Find(rise.Sequence) is { IsAcked: false };

    private void OnChanged(StatusChange change)
    {
        if (!isInUse)
        {
            return;
        }

        var now = UnixTime.Of(clock.GetUtcNow()).Microseconds;
        Add([.. change.Raised.Select(raised => new Rise(raised.Sequence, raised.FormerLevel, now))]);
        DropFinishedDocuments(change.Altered.Concat(change.Outdated));
    }

    /// <summary>A document goes when the last of its statuses is read or removed.</summary>
    private void DropFinishedDocuments(IEnumerable<long> changed)
    {
        lock (gate)
        {
            foreach (var number in changed.Select(DocumentOf).Distinct())
            {
                if (risesByDocument.TryGetValue(number, out var rises) && !rises.Values.Any(IsUnread))
                {
                    Replace(number, []);
                }
            }
        }
    }

    private void Replace(long number, IEnumerable<Rise> rises)
    {
        var document = new StoredRises(number, [.. rises]);
        if (document.Rises.Count > 0)
        {
            risesByDocument[number] = document.Rises.ToDictionary(rise => rise.Sequence);
        }
        else if (!risesByDocument.Remove(number))
        {
            return;
        }

        _ = SaveAsync(document);
    }

    // Nothing waits for this, as it may be called on the store's writer thread.
    private async Task SaveAsync(StoredRises document)
    {
        var key = document.Number.ToString(CultureInfo.InvariantCulture);
        try
        {
            if (document.Rises.Count == 0 && document.Number != InUseMarker)
            {
                await documents.RemoveAsync(DocumentKind, key);
                return;
            }

            await documents.WriteAsync(DocumentKind, key, document);
        }
        catch (RefusedException)
        {
            // The store reports its own fault, and the rises are still known until the server stops.
        }
    }

    private sealed record StoredRises(long Number, List<Rise> Rises);
}
