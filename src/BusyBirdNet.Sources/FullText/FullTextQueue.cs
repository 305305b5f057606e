using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Articles;

namespace BusyBirdNet.Sources.FullText;

/// <summary>A status whose page is still to be fetched. The names of the properties are stored.</summary>
internal sealed record WaitingPage(long Sequence, string Host, int Failures = 0, DateTimeOffset? Due = null);

/// <summary>The pages that sources with <c>FullText</c> are waiting for. It is for one thread.</summary>
internal sealed class FullTextQueue(
    IStatusStore store,
    IDocumentStore documents,
    SourceCatalog sources,
    TimelineCatalog timelines
)
{
    private const string Kind = "fulltext";
    private const string Key = "queue";
    private const int BatchSize = 500;

    // When a source's setting is turned on, this many of its unread items count as new.
    private const int MaxEarlierItems = 50;

    private HashSet<long> wanted = [];
    private long after;
    private bool isLoaded;

    public List<WaitingPage> Pages { get; } = [];

    /// <summary>Adds what has arrived, and drops what is no longer wanted. Returns whether the queue changed.</summary>
    public bool CatchUp()
    {
        Load();
        var before = wanted;
        var last = store.LastSequence;
        wanted = [.. sources.All.Where(source => source.Settings.FullText).Select(source => source.Hash)];
        var dropped = Pages.RemoveAll(page =>
            store.Find(page.Sequence) is not { } entry || !wanted.Contains(entry.Source)
        );

        var everywhere = new StatusQuery([.. timelines.All.Select(timeline => timeline.Id)]) { UpTo = last };
        var earlier = wanted.Except(before).SelectMany(source => ListUnread(everywhere, source));
        var arrived = wanted.Count > 0 ? ListArrived(everywhere) : [];
        var entries = earlier.Concat(arrived).Where(IsWanted).DistinctBy(entry => entry.Sequence);
        var added = entries.Select(ToWaitingPage).OfType<WaitingPage>().ToList();
        Pages.AddRange(added);
        after = last;
        return dropped > 0 || added.Count > 0 || !before.SetEquals(wanted);
    }

    public Task SaveAsync() => documents.WriteAsync(Kind, Key, new Stored(after, [.. wanted], [.. Pages]));

    private void Load()
    {
        if (isLoaded)
        {
            return;
        }

        isLoaded = true;
        after = store.LastSequence;
        if (documents.Read<Stored>(Kind, Key) is { Sources.Length: > 0 } stored)
        {
            after = stored.After;
            wanted = [.. stored.Sources];
            Pages.AddRange(stored.Pages);
        }
    }

    private IReadOnlyList<StatusEntry> ListUnread(StatusQuery everywhere, long source) =>
        store.List(everywhere with { Source = source, AckState = AckState.Unacked, ByDate = true }, MaxEarlierItems);

    private IEnumerable<StatusEntry> ListArrived(StatusQuery everywhere)
    {
        var batch = store.Arrived(everywhere, after, BatchSize);
        while (batch.Count > 0)
        {
            foreach (var entry in batch)
            {
                yield return entry;
            }

            batch = store.Arrived(everywhere, batch[^1].Sequence, BatchSize);
        }
    }

    /// <summary>What a rule has marked read is not going to be read.</summary>
    private bool IsWanted(StatusEntry entry) =>
        wanted.Contains(entry.Source) && (entry.IsKept || !entry.Traits.HasFlag(StatusTraits.AckedInBulk));

    private WaitingPage? ToWaitingPage(StatusEntry entry)
    {
        var status = store.Load(entry)?.ToElementToRead();
        var page = status is null ? null : FullTextStatus.PageOf(status.Value);
        return page is null ? null : new WaitingPage(entry.Sequence, page.IdnHost);
    }

    /// <param name="After">The last arrival that has been looked at.</param>
    /// <param name="Sources">The hashes of the sources that had the setting then.</param>
    private sealed record Stored(long After, long[] Sources, WaitingPage[] Pages);
}
