using System.Runtime.CompilerServices;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Polling;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Sources;

/// <summary>The sources that exist, stored ones and those of the configuration file alike.</summary>
public sealed class SourceCatalog(
    IDocumentStore store,
    TimelineCatalog timelines,
    IDataProtectionProvider protection,
    TimeProvider clock
) : IDisposable
{
    private readonly SourceDocuments documents = new(store, protection);
    private readonly SourceHistory history = new(store);
    private readonly SemaphoreSlim writeLock = new(1);
    private readonly Lock sourcesLock = new();
    private readonly OrderedDictionary<string, TrackedSource> sources = [];
    private readonly Dictionary<long, string> idsByHash = [];

    // Identities are cached, as each new source is compared with all others of its timeline.
    private readonly ConditionalWeakTable<SourceSettings, string[]> identities = [];
    private long lastIdTime;

    /// <summary>
    /// Raised when a source is added or removed, or its settings or health change. Handlers must not block or throw.
    /// </summary>
    public event Action? Changed;

    /// <summary>The configured sources, then the rest in the order in which they were added.</summary>
    public IReadOnlyList<Source> All => [.. Snapshot().Select(tracked => tracked.Source).Where(HasTimeline)];

    public Source? Find(string id) => FindTracked(id)?.Source;

    /// <summary>The source with this <see cref="Source.Hash"/>, which is how an entry names its source.</summary>
    public Source? FindByHash(long hash)
    {
        lock (sourcesLock)
        {
            return idsByHash.TryGetValue(hash, out var id) ? Find(id) : null;
        }
    }

    /// <summary>Whether adding these settings would be refused as a duplicate.</summary>
    public bool Has(Timeline timeline, SourceSettings settings) =>
        FindDuplicate(timeline, settings.Checked()) is not null
        || FindDuplicate(timeline, settings.WithKnownFeed().Checked()) is not null;

    /// <summary>Loads the stored sources beside the configured ones. The timelines must be open.</summary>
    public async Task OpenAsync(IReadOnlyList<ConfiguredSource> fromFile)
    {
        var now = clock.GetUtcNow();
        var stored = documents.ReadSources().ToList();
        var polledIds = documents.ReadIdsWithProgress().ToHashSet();
        await history.OpenAsync(timelineId => timelines.Find(timelineId) is not null);
        var entries = fromFile.Select(CreateManaged).Select(entry => history.WithKnownFeedIfNew(entry, polledIds));
        var managed = history.Identify([.. entries], stored, polledIds);
        foreach (var tracked in managed)
        {
            RefuseDuplicate(timelines.Find(tracked.Source.TimelineId)!, tracked.Source.Settings, exceptId: null);
            Publish(documents.Resume(tracked, now));
        }

        foreach (var tracked in stored)
        {
            Publish(documents.Resume(tracked, now));
        }

        await history.RememberAsync(managed);
        foreach (var id in polledIds.Where(id => !sources.ContainsKey(id)))
        {
            await documents.RemoveAsync(id);
        }

        timelines.Changed += OnTimelinesChanged;
        await RemoveOrphansAsync();
    }

    public Task<Source> AddAsync(Timeline timeline, SourceSettings settings) =>
        writeLock.InTurnAsync(() => AddLockedAsync(timeline, settings.CheckedAsRemote(), unreadAtFirst: null));

    /// <summary>Adds a source whose first poll leaves only its latest statuses unacked.</summary>
    public Task<Source> AddAsync(Timeline timeline, SourceSettings settings, int unreadAtFirst)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(unreadAtFirst);
        return writeLock.InTurnAsync(() => AddLockedAsync(timeline, settings.CheckedAsRemote(), unreadAtFirst));
    }

    /// <summary>Sets the given settings and leaves the rest, secrets included. A null resets a setting.</summary>
    /// <param name="moveTo">Where the source's statuses go from now on.</param>
    public Task<Source> ChangeAsync(string id, JsonElement changes, Timeline? moveTo = null) =>
        writeLock.InTurnAsync(() => ChangeLockedAsync(Require(id), changes, moveTo));

    /// <summary>The statuses that the source brought stay.</summary>
    public Task RemoveAsync(string id) => writeLock.InTurnAsync(() => RemoveLockedAsync(RequireUnmanaged(id)));

    // The semaphore is not disposed: it holds no handle, and a removal may still be waiting on it.
    public void Dispose() => timelines.Changed -= OnTimelinesChanged;

    internal TrackedSource? FindTracked(string id)
    {
        lock (sourcesLock)
        {
            return sources.TryGetValue(id, out var tracked) && HasTimeline(tracked.Source) ? tracked : null;
        }
    }

    internal TrackedSource Require(string id) =>
        FindTracked(id) ?? throw new RefusedException($"There is no source {Excerpt.Quote(id)}.", Refusal.NotFound);

    internal ListedIds ReadListed(string id) => documents.ReadListed(id);

    /// <summary>Brings forward the polls whose times were set before the clock went back.</summary>
    internal async Task CorrectForClockAsync()
    {
        await writeLock.WaitAsync();
        try
        {
            var now = clock.GetUtcNow();
            var corrected = Snapshot().Select(tracked => ClockCorrection.Apply(tracked, now));
            foreach (var tracked in corrected.OfType<TrackedSource>())
            {
                Publish(tracked);
            }
        }
        finally
        {
            writeLock.Release();
        }
    }

    internal async Task MarkPollingAsync(string id, bool polling)
    {
        await writeLock.WaitAsync();
        try
        {
            if (FindTracked(id) is { } tracked && tracked.Source.Health.Polling != polling)
            {
                Publish(tracked.WithHealth(tracked.Source.Health with { Polling = polling }));
            }
        }
        finally
        {
            writeLock.Release();
        }
    }

    /// <summary>Records a poll's progress, unless the source was changed or removed meanwhile.</summary>
    internal async Task RecordAsync(
        TrackedSource polled,
        Func<TrackedSource, TrackedSource> update,
        ListedIds? listed = null
    )
    {
        if (listed is not null)
        {
            await WriteIfCurrentAsync(polled, current => documents.WriteListedAsync(current.Source.Id, listed));
        }

        await WriteIfCurrentAsync(polled, current =>
        {
            // Published before it is written, so that a full disk leaves the source with its error and its next poll.
            var updated = update(current);
            Publish(updated);
            return documents.WriteProgressAsync(updated);
        });
    }

    private static RefusedException ManagedError(Source source, string action) =>
        new(
            $"The source {Excerpt.Quote(source.Title)} is managed by the configuration file; {action} it there.",
            Refusal.Conflict
        );

    private static RefusedException NoTimelineError(string name) =>
        new($"There is no timeline named {Excerpt.Quote(name)}.", Refusal.NotFound);

    private TrackedSource CreateManaged(ConfiguredSource configured)
    {
        var settings = configured.Settings.Checked();
        var timeline = timelines.Find(configured.TimelineName) ?? throw NoTimelineError(configured.TimelineName);
        var id = ShortHash.Of([configured.TimelineName, .. settings.Identity()]);
        var source = new Source(id, timeline.Id, settings, Managed: true, new SourceHealth());
        return new TrackedSource(source, ShortHash.Scope(settings.Address)) { PausedInFile = settings.Paused };
    }

    private async Task<Source> AddLockedAsync(Timeline timeline, SourceSettings settings, int? unreadAtFirst)
    {
        // The timeline may have the page from before pages became their feeds.
        RefuseDuplicate(timeline, settings, exceptId: null);
        settings = settings.WithKnownFeed();
        RefuseDuplicate(timeline, settings, exceptId: null);

        // An id starts with a time that only ever grows, so that ids sort in the order of adding.
        var now = clock.GetUtcNow();
        lastIdTime = Math.Max(lastIdTime + 1, now.ToUnixTimeMilliseconds());
        var id = $"{lastIdTime:x12}{Random.Shared.Next(0x10000):x4}";

        var source = new Source(id, timeline.Id, settings, Managed: false, new SourceHealth());
        var scope = history.ChooseScope(source, Snapshot());
        var tracked = new TrackedSource(source, scope) { UnreadAtFirst = unreadAtFirst }.DueAt(now);
        await documents.WriteSettingsAsync(tracked);
        Publish(tracked);
        return tracked.Source;
    }

    private async Task<Source> ChangeLockedAsync(TrackedSource before, JsonElement changes, Timeline? moveTo)
    {
        var source = before.Source;
        var change = new SourceChange(before, changes, moveTo?.Id ?? source.TimelineId);
        if (source.Managed && !change.OnlyPausesOrResumes)
        {
            throw ManagedError(source, "change");
        }

        if (change.MayMakeDuplicate && (moveTo ?? timelines.Find(source.TimelineId)) is { } timeline)
        {
            RefuseDuplicate(timeline, change.NewSettings, exceptId: source.Id);
        }

        var after = change.Apply(clock.GetUtcNow());
        await documents.WriteSettingsAsync(after);
        Publish(after);
        if (after.Superseded != before.Superseded)
        {
            await before.Superseded.CancelAsync();
        }

        return after.Source;
    }

    private TrackedSource RequireUnmanaged(string id)
    {
        var tracked = Require(id);
        if (tracked.Source.Managed)
        {
            throw ManagedError(tracked.Source, "remove");
        }

        return tracked;
    }

    private async Task RemoveLockedAsync(TrackedSource tracked)
    {
        if (HasTimeline(tracked.Source))
        {
            await history.RememberAsync([tracked]);
        }

        await documents.RemoveAsync(tracked.Source.Id);
        lock (sourcesLock)
        {
            sources.Remove(tracked.Source.Id);
            idsByHash.Remove(tracked.Source.Hash);
        }

        await tracked.Superseded.CancelAsync();
        Changed?.Invoke();
    }

    // The write joins the store's queue under the lock, but is awaited outside it, so that polls share commits.
    private async Task WriteIfCurrentAsync(TrackedSource polled, Func<TrackedSource, Task> write)
    {
        var queuedWrite = await writeLock.InTurnAsync(() =>
        {
            polled.Superseded.Token.ThrowIfCancellationRequested();
            return Task.FromResult(write(Require(polled.Source.Id)));
        });
        await queuedWrite;
    }

    private Source? FindDuplicate(Timeline timeline, SourceSettings settings)
    {
        var identity = settings.ComparableIdentity();
        var inTimeline = Snapshot().Select(tracked => tracked.Source).Where(other => other.TimelineId == timeline.Id);
        return inTimeline.FirstOrDefault(other => IdentityOf(other).SequenceEqual(identity));
    }

    private string[] IdentityOf(Source source) =>
        identities.GetValue(source.Settings, settings => settings.ComparableIdentity());

    private void RefuseDuplicate(Timeline timeline, SourceSettings settings, string? exceptId)
    {
        if (timelines.Find(timeline.Id) is null)
        {
            throw NoTimelineError(timeline.Name);
        }

        if (FindDuplicate(timeline, settings) is { } duplicate && duplicate.Id != exceptId)
        {
            var url = Excerpt.Quote(KeylessAddress.Masked(settings.DisplayUrl()));
            var fix =
                settings.ChosenStream?.NeedsLogin == true ? "; give that of a second account a Name of its own" : "";
            throw new RefusedException(
                $"The timeline {Excerpt.Quote(timeline.Name)} already has the source {url}{fix}.",
                Refusal.Conflict
            );
        }
    }

    // Sources without a timeline are already hidden, so a removal that fails can wait for the next change or start.
    private void OnTimelinesChanged() => _ = Task.Run(RemoveOrphansAsync);

    private Task RemoveOrphansAsync() => writeLock.InTurnAsync(RemoveOrphansLockedAsync);

    private async Task RemoveOrphansLockedAsync()
    {
        var orphans = Snapshot().Where(tracked => !HasTimeline(tracked.Source));
        foreach (var orphan in orphans)
        {
            await RemoveLockedAsync(orphan);
        }
    }

    private bool HasTimeline(Source source) => timelines.Find(source.TimelineId) is not null;

    private TrackedSource[] Snapshot()
    {
        lock (sourcesLock)
        {
            return [.. sources.Values];
        }
    }

    private void Publish(TrackedSource tracked)
    {
        lock (sourcesLock)
        {
            sources[tracked.Source.Id] = tracked;
            idsByHash[tracked.Source.Hash] = tracked.Source.Id;
        }

        Changed?.Invoke();
    }
}
