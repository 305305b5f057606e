using System.Collections.Concurrent;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Learning.History;

/// <summary>
/// Turns what the reader does in the timelines that learn into examples. After a start it compares every stored entry
/// with the history, so whatever was not recorded before a stop is recorded then.
/// </summary>
internal sealed class HistoryRecorder(
    IStatusStore store,
    TimelineCatalog timelines,
    StoryGroups stories,
    ReadingHistory history,
    TimeProvider clock
)
{
    private const int BatchSize = 5_000;

    private readonly Lock sync = new();
    private readonly ConcurrentQueue<IReadOnlyList<long>> altered = new();
    private readonly ConcurrentQueue<(long Sequence, Func<Example, Example> Change)> reported = new();

    /// <summary>For each timeline that learns, the last arrival that has been looked at.</summary>
    private readonly Dictionary<int, long> scannedUpTo = [];

    /// <summary>Scores terms by the present model. Null while there is none.</summary>
    public Func<Terms, float>? Predictor { get; set; }

    /// <summary>Notes a commit to a timeline that learns. It does not block.</summary>
    public void Note(StatusChange change)
    {
        if (change.Altered.Count > 0)
        {
            altered.Enqueue(change.Altered);
        }
    }

    /// <summary>Notes something that no entry shows, such as a like. It does not block.</summary>
    public void Note(long sequence, Func<Example, Example> change) => reported.Enqueue((sequence, change));

    /// <summary>Brings the history in memory up to date with all that has been noted or has arrived.</summary>
    public void Record()
    {
        lock (sync)
        {
            var learningIds = timelines.Learning().Select(timeline => timeline.Id).ToList();
            foreach (var stoppedId in scannedUpTo.Keys.Except(learningIds).ToList())
            {
                scannedUpTo.Remove(stoppedId);
            }

            RecordAltered(learningIds);
            learningIds.ForEach(id => RecordArrivals(id, learningIds));
            RecordReported(learningIds);
        }
    }

    /// <summary>Removes the examples of timelines that have been deleted.</summary>
    public Task ForgetDeletedTimelinesAsync()
    {
        lock (sync)
        {
            var examples = history.Weigh().Select(weighted => weighted.Example);
            var orphans = examples.Where(example => timelines.Find(example.TimelineId) is null);
            Put([.. orphans.Select(example => example with { Signals = Signals.None, Verdict = Verdict.None })]);
        }

        return history.SaveAsync();
    }

    private static bool WasActedOn(StatusEntry entry) => entry.IsOpened || entry.IsKept;

    private void RecordAltered(List<int> learningIds)
    {
        var sequences = new HashSet<long>();
        while (altered.TryDequeue(out var batch))
        {
            sequences.UnionWith(batch);
        }

        var now = Now();
        foreach (var batch in sequences.Chunk(BatchSize))
        {
            var entries = store.FindAll(batch).Where(entry => learningIds.Contains(entry.TimelineId));
            Put([.. entries.Select(entry => ChangedExample(entry, now, learningIds)).OfType<Example>()]);
        }
    }

    private void RecordArrivals(int timelineId, List<int> learningIds)
    {
        var query = new StatusQuery(timelineId) { UpTo = store.LastSequence };
        var after = scannedUpTo.GetValueOrDefault(timelineId);
        while (after < query.UpTo)
        {
            var entries = store.Arrived(query, after, BatchSize);
            var now = Now();

            // An unread entry's AckedAt is the highest number, so a star on it counts as made now.
            var changed = entries.Select(entry => ChangedExample(entry, Math.Min(entry.AckedAt, now), learningIds));
            Put([.. changed.OfType<Example>()]);
            after = entries.Count < BatchSize ? query.UpTo : entries[^1].Sequence;
        }

        scannedUpTo[timelineId] = after;
    }

    private void RecordReported(List<int> learningIds)
    {
        while (reported.TryDequeue(out var report))
        {
            if (store.Find(report.Sequence) is { } entry && learningIds.Contains(entry.TimelineId))
            {
                var example = ToExample(entry, history.Find(entry.Sequence), SignalsOf(entry, learningIds), Now());
                Put([report.Change(example)]);
            }
        }
    }

    /// <summary>The entry's example, or null if the history already agrees with the entry.</summary>
    private Example? ChangedExample(StatusEntry entry, long time, List<int> learningIds)
    {
        var known = history.Find(entry.Sequence);
        var knownSignals = (known?.Signals ?? Signals.None) & Signals.OfEntry;
        var signals = SignalsOf(entry, learningIds);
        return signals == knownSignals ? null : ToExample(entry, known, signals, time);
    }

    private static Example ToExample(StatusEntry entry, Example? known, Signals entrySignals, long time)
    {
        if (known is null)
        {
            return new Example(entry.Sequence, entry.TimelineId, time, entrySignals, Verdict.None);
        }

        return known with
        {
            Time = time,
            Signals = (known.Signals & ~Signals.OfEntry) | entrySignals,
        };
    }

    private Signals SignalsOf(StatusEntry entry, List<int> learningIds)
    {
        if (WasActedOn(entry))
        {
            return (entry.IsOpened ? Signals.Opened : Signals.None) | (entry.IsKept ? Signals.Kept : Signals.None);
        }

        // The rest of a story is marked read with the status that was opened, and was not passed over.
        if (!entry.IsAcked || stories.Of(entry, learningIds).Any(WasActedOn))
        {
            return Signals.None;
        }

        var cameRead = entry.AckedAt < entry.ArrivedAt;
        return cameRead || entry.Traits.HasFlag(StatusTraits.AckedInBulk) ? Signals.ReadInBulk : Signals.Read;
    }

    private void Put(List<Example> examples)
    {
        if (examples.Count > 0)
        {
            history.Put(examples, AddTerms);
        }
    }

    /// <summary>Null if the example is new and its status has gone meanwhile.</summary>
    private Example? AddTerms(Example example)
    {
        if (!ReferenceEquals(example.Terms, Terms.None))
        {
            return example;
        }

        if (store.Find(example.Sequence) is not { } entry || store.Load(entry) is not { } status)
        {
            return null;
        }

        using var json = status.ParseToRead();
        var terms = Terms.Of(json.RootElement);
        return example with { Terms = terms, Predicted = Predictor?.Invoke(terms) };
    }

    private long Now() => clock.GetUtcNow().ToUnixTimeSeconds();
}
