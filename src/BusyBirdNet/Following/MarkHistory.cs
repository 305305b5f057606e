using System.Collections.Concurrent;
using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Following;

/// <summary>
/// Remembers when each status was last unacked, starred or pinned, by whatever route, so that a mark that arrives late
/// can give way to a later one. The times are stored in blocks, and only those that are not yet stored are in memory.
/// </summary>
internal sealed class MarkHistory : BackgroundService
{
    private const string DocumentKind = "marktimes";
    private const int StatusesPerBlock = 256;

    private readonly IStatusStore store;
    private readonly IDocumentStore documents;
    private readonly TimeProvider clock;
    private readonly ConcurrentDictionary<long, MarkTimes> unsaved = new();
    private readonly WakeSignal wake = new();

    public MarkHistory(IStatusStore store, IDocumentStore documents, TimeProvider clock)
    {
        this.store = store;
        this.documents = documents;
        this.clock = clock;
        store.Changed += Record;
    }

    /// <summary>Each entry with its times. To be called while no write runs, as in an update's selection.</summary>
    public IEnumerable<(StatusEntry Entry, MarkTimes Times)> WithTimes(IEnumerable<StatusEntry> entries)
    {
        foreach (var block in entries.GroupBy(entry => BlockOf(entry.Sequence)))
        {
            // Copied first, as a time leaves memory once it is stored.
            var recent = block.Select(entry => unsaved.GetValueOrDefault(entry.Sequence, MarkTimes.Unknown)).ToList();
            var stored = ReadBlock(block.Key);
            foreach (var (entry, recentTimes) in block.Zip(recent))
            {
                var times = stored.GetValueOrDefault(entry.Sequence, MarkTimes.Unknown).Then(recentTimes);
                yield return (entry, entry.IsAcked ? times with { Read = entry.AckedAt * 1_000 } : times);
            }
        }
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await TrySaveAsync();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            await wake.WaitAsync(Timeout.InfiniteTimeSpan, stoppingToken);
            await TrySaveAsync();
        }
    }

    private static string BlockOf(long sequence) =>
        (sequence / StatusesPerBlock).ToString(CultureInfo.InvariantCulture);

    private void Record(StatusChange change)
    {
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        foreach (var mark in change.Marked)
        {
            var times = MarkTimes.Of(mark, now);
            unsaved.AddOrUpdate(mark.Sequence, times, (_, earlier) => earlier.Then(times));
        }

        if (!unsaved.IsEmpty)
        {
            wake.Set();
        }
    }

    private Dictionary<long, MarkTimes> ReadBlock(string key) =>
        documents.Read<Dictionary<long, MarkTimes>>(DocumentKind, key) ?? [];

    private async Task TrySaveAsync()
    {
        try
        {
            var blocks = unsaved.ToArray().GroupBy(pair => BlockOf(pair.Key));
            await Task.WhenAll(blocks.Select(SaveBlockAsync));
        }
        catch (RefusedException)
        {
            // The store reports its own faults. What was not saved is tried again after the next write.
        }
    }

    private async Task SaveBlockAsync(IGrouping<string, KeyValuePair<long, MarkTimes>> changes)
    {
        var block = ReadBlock(changes.Key).Where(pair => store.Find(pair.Key) is not null).ToDictionary();
        foreach (var (sequence, times) in changes)
        {
            block[sequence] = block.GetValueOrDefault(sequence, MarkTimes.Unknown).Then(times);
        }

        await documents.WriteAsync(DocumentKind, changes.Key, block);

        // A status that has changed again meanwhile has other times, and so stays.
        foreach (var change in changes)
        {
            unsaved.TryRemove(change);
        }
    }
}
