using System.Collections.Concurrent;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Pictures;

/// <summary>
/// Decides when each starred status is kept, and when its pictures are released. A new star is due at once. Stars that
/// were there before, or came in an import, are a backlog that is taken one at a time, and their text stays as it is.
/// </summary>
internal sealed class StarSchedule(IStatusStore store, TimelineCatalog timelines, StarLedger ledger, TimeProvider clock)
{
    // More statuses than this that arrive starred together are an import, and not a rule's or a script's work.
    private const int MaxArrivalsAtOnce = 20;

    private static readonly TimeSpan Grace = TimeSpan.FromDays(7);
    private static readonly TimeSpan BacklogInterval = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan[] RetryDelays =
    [
        TimeSpan.FromMinutes(1),
        TimeSpan.FromMinutes(15),
        TimeSpan.FromHours(3),
        TimeSpan.FromDays(1),
        TimeSpan.FromDays(7),
    ];

    private readonly ConcurrentQueue<long> toggled = new();
    private readonly Stack<long> backlog = new();

    // The revision of each starred status. It is replaced whole, as the store's thread reads it.
    private volatile Dictionary<long, int> starred = [];
    private volatile bool isStale = true;
    private int keptCount;
    private long listedUpTo = store.LastSequence;
    private DateTimeOffset nextFromBacklog = clock.GetUtcNow() + BacklogInterval;

    /// <summary>The only member that any thread may call.</summary>
    public void Note(StatusChange change)
    {
        foreach (var mark in change.Marked.Where(mark => mark.StarChanged))
        {
            toggled.Enqueue(mark.Sequence);
        }

        if (starred.Count > 0 && change.Outdated.Any(starred.ContainsKey))
        {
            isStale = true;
        }
    }

    /// <summary>Brings the records up to date with the stars. Returns whether the stars had changed.</summary>
    public bool CatchUp()
    {
        var query = new StatusQuery([.. timelines.All.Select(timeline => timeline.Id)]) { KeptOnly = true };
        var count = store.Count(query);
        if (!isStale && toggled.IsEmpty && count == keptCount)
        {
            return false;
        }

        isStale = false;
        keptCount = count;
        var newStars = TakeToggled();
        var upTo = store.LastSequence;
        var entries = store.List(query with { UpTo = upTo }, int.MaxValue).Where(entry => entry.IsStarred);
        starred = entries.ToDictionary(entry => entry.Sequence, entry => (int)entry.Revision);

        var arrivals = starred.Keys.Where(sequence => sequence > listedUpTo).ToList();
        listedUpTo = upTo;
        newStars.UnionWith(arrivals.Count <= MaxArrivalsAtOnce ? arrivals : []);
        UpdateRecords(newStars);
        return true;
    }

    /// <summary>Does what time has made due, and returns the records to work on, the latest star first.</summary>
    public List<StarRecord> TakeDue()
    {
        var now = clock.GetUtcNow();
        foreach (var record in ledger.All.Where(record => record.ReleasedAt + Grace <= now).ToList())
        {
            ledger.Remove(record.Sequence);
        }

        if (nextFromBacklog <= now && backlog.TryPop(out var sequence))
        {
            ledger.Set(new StarRecord(sequence, Due: now));
            nextFromBacklog = now + BacklogInterval;
        }

        return [.. ledger.All.Where(record => record.IsDue(now)).OrderByDescending(record => record.Due)];
    }

    /// <summary>The next time after <paramref name="after"/> at which something becomes due, if there is one.</summary>
    public DateTimeOffset? NextTime(DateTimeOffset after)
    {
        var times = ledger.All.Select(record => record.Due ?? (record.ReleasedAt + Grace));
        return times.Where(time => time > after).Append(backlog.Count > 0 ? nextFromBacklog : null).Min();
    }

    /// <param name="result">Null if the try came to nothing.</param>
    public void Finish(StarRecord tried, KeepResult? result)
    {
        // The star was taken off or set anew meanwhile.
        if (ledger.Find(tried.Sequence) != tried)
        {
            return;
        }

        var isComplete = result is { LacksArticle: false, LacksPictures: false };
        var isRetried = !isComplete && tried.Failures < RetryDelays.Length;
        var record = tried with
        {
            Due = isRetried ? clock.GetUtcNow() + RetryDelays[tried.Failures] : null,
            WantsArticle = result?.LacksArticle ?? tried.WantsArticle,
            Failures = isComplete ? 0 : tried.Failures + 1,
            Revision = result?.Revision ?? starred.GetValueOrDefault(tried.Sequence),
        };
        ledger.Set(record);
        RenewIfEdited(record);
    }

    private HashSet<long> TakeToggled()
    {
        var sequences = new HashSet<long>();
        while (toggled.TryDequeue(out var sequence))
        {
            sequences.Add(sequence);
        }

        return sequences;
    }

    private void UpdateRecords(HashSet<long> newStars)
    {
        var now = clock.GetUtcNow();
        var released = ledger.All.Where(record => record.ReleasedAt is null && !starred.ContainsKey(record.Sequence));
        foreach (var record in released.ToList())
        {
            ledger.Set(new StarRecord(record.Sequence, ReleasedAt: now));
        }

        backlog.Clear();
        foreach (var sequence in starred.Keys.Order())
        {
            var record = ledger.Find(sequence);
            if (newStars.Contains(sequence) || record?.ReleasedAt is not null)
            {
                ledger.Set(new StarRecord(sequence, Due: now, WantsArticle: true));
            }
            else if (record is null)
            {
                backlog.Push(sequence);
            }
            else
            {
                RenewIfEdited(record);
            }
        }
    }

    // A later version of a status may have other pictures.
    private void RenewIfEdited(StarRecord record)
    {
        if (record.Due is null && starred.TryGetValue(record.Sequence, out var revision) && revision != record.Revision)
        {
            ledger.Set(record with { Due = clock.GetUtcNow() });
        }
    }
}
