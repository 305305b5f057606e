using System.Runtime.CompilerServices;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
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
    private readonly SemaphoreSlim writing = new(1);
    private readonly OrderedDictionary<string, TrackedSource> sources = [];

    // Each new source is compared with all others of its timeline.
    private readonly ConditionalWeakTable<SourceSettings, string[]> identities = [];
    private readonly Lock gate = new();
    private long lastStamp;

    /// <summary>Raised when a source's settings or health change, or it comes or goes. Handlers must not block or throw.</summary>
    public event Action? Changed;

    /// <summary>The configured ones, then the rest as they were added.</summary>
    public IReadOnlyList<Source> All => [.. Everything().Select(tracked => tracked.Source).Where(HasTimeline)];

    public Source? Find(string id) => Track(id)?.Source;

    /// <summary>Whether adding these settings would be refused as a repeat.</summary>
    public bool Has(Timeline timeline, SourceSettings settings) => Twin(timeline, settings.Checked()) is not null;

    /// <summary>Loads the stored sources beside the configured ones. The timelines must be open.</summary>
    public async Task OpenAsync(IReadOnlyList<ConfiguredSource> fromFile)
    {
        var now = clock.GetUtcNow();
        foreach (var (name, settings) in fromFile.Select(source => (source.TimelineName, source.Settings.Checked())))
        {
            var timeline = timelines.Find(name)
                ?? throw new RefusedException($"There is no timeline named {Excerpt.Quote(name)}.", Refusal.NotFound);
            var source = new Source(
                ShortHash.Of([name, .. settings.Identity()]),
                timeline.Id,
                settings,
                true,
                new SourceHealth()
            );
            RefuseRepeat(timeline, settings, exceptId: null);
            Publish(
                documents.Resume(
                    new TrackedSource(source, ShortHash.Scope(settings.Address)) { PausedInFile = settings.Paused },
                    now
                )
            );
        }

        foreach (var tracked in documents.ReadSources())
        {
            Publish(documents.Resume(tracked, now));
        }

        foreach (var id in documents.IdsWithProgress().Where(id => !sources.ContainsKey(id)))
        {
            await documents.RemoveAsync(id);
        }

        timelines.Changed += OnTimelinesChanged;
        await RemoveOrphansAsync();
    }

    public Task<Source> AddAsync(Timeline timeline, SourceSettings settings) =>
        writing.InTurnAsync(async () =>
        {
            settings = settings.CheckedAsRemote();
            RefuseRepeat(timeline, settings, exceptId: null);
            var now = clock.GetUtcNow();
            lastStamp = Math.Max(lastStamp + 1, now.ToUnixTimeMilliseconds());
            var id = $"{lastStamp:x12}{Random.Shared.Next(0x10000):x4}";

            // A source that began at this address may since have moved to another, taking the scope along.
            var scope = ShortHash.Scope(settings.Address);
            scope = Everything().Any(other => other.Source.TimelineId == timeline.Id && other.IdScope == scope)
                ? ShortHash.Of(scope, id)
                : scope;
            var tracked = new TrackedSource(
                new Source(id, timeline.Id, settings, false, new SourceHealth()),
                scope
            ).DueAt(now);
            await documents.WriteSettingsAsync(tracked);
            return Publish(tracked);
        });

    /// <summary>Sets the given settings and leaves the rest, secrets included; a null returns one to its default.</summary>
    /// <param name="moveTo">Where its statuses go from now on.</param>
    public Task<Source> ChangeAsync(string id, JsonElement changes, Timeline? moveTo = null) =>
        writing.InTurnAsync(async () =>
        {
            var before = Require(id);
            var old = before.Source;
            var settings = old.Managed ? Apply(old.Settings, changes) : Apply(old.Settings, changes).CheckedAsRemote();
            settings = settings with
            {
                IsFromThirdParty = old.Settings.IsFromThirdParty && settings.Url == old.Settings.Url,
            };
            var after = before with
            {
                Source = old with { Settings = settings, TimelineId = moveTo?.Id ?? old.TimelineId },
            };
            var (moved, asksAnew) = (after.Source.TimelineId != old.TimelineId, after.Request != before.Request);
            if (
                old.Managed
                && (
                    moved
                    || asksAnew
                    || (settings.Name, settings.Every, settings.Level)
                        != (old.Settings.Name, old.Settings.Every, old.Settings.Level)
                )
            )
            {
                throw Managed(old, "change");
            }

            if (
                (moved || !settings.Identity().SequenceEqual(old.Settings.Identity()))
                && (moveTo ?? timelines.Find(old.TimelineId)) is { } timeline
            )
            {
                RefuseRepeat(timeline, settings, id);
            }

            var now = clock.GetUtcNow();
            after =
                after.Subject == before.Subject
                    ? after
                    : (after.Subject == before.WholeSubject ? after : after.Afresh()) with
                    {
                        WholeSubject = null,
                    };
            after =
                asksAnew || settings.Paused != old.Settings.Paused ? after.DueAt(now)
                : old.Health.NextPoll <= now || settings.Every == old.Settings.Every ? after
                : after.DueInTurn(now);

            // A live stream would never end to take up its new settings.
            after = after with
            {
                Unreadable = asksAnew ? null : before.Unreadable,
                LacksSecrets = before.LacksSecrets && !asksAnew,
                Superseded = moved || asksAnew || before.IsLive ? new() : before.Superseded,
            };
            await documents.WriteSettingsAsync(after);
            var changed = Publish(after);
            if (after.Superseded != before.Superseded)
            {
                await before.Superseded.CancelAsync();
            }

            return changed;
        });

    /// <summary>The statuses that it brought stay.</summary>
    public Task RemoveAsync(string id) =>
        writing.InTurnAsync(async () =>
        {
            var tracked = Require(id);
            await ForgetAsync(tracked.Source.Managed ? throw Managed(tracked.Source, "remove") : tracked);
            return tracked.Source;
        });

    // The semaphore holds no handle, and a removal may still be waiting on it.
    public void Dispose() => timelines.Changed -= OnTimelinesChanged;

    internal TrackedSource? Track(string id)
    {
        lock (gate)
        {
            return sources.TryGetValue(id, out var tracked) && HasTimeline(tracked.Source) ? tracked : null;
        }
    }

    internal TrackedSource Require(string id) =>
        Track(id) ?? throw new RefusedException($"There is no source {Excerpt.Quote(id)}.", Refusal.NotFound);

    internal ListedIds ReadListed(string id) => documents.ReadListed(id);

    internal Task MarkPollingAsync(string id, bool polling) =>
        writing.InTurnAsync(() =>
            Task.FromResult(
                Track(id) is { } tracked && tracked.Source.Health.Polling != polling
                    ? Publish(tracked.With(tracked.Source.Health with { Polling = polling }))
                    : null
            )
        );

    /// <summary>Records how a poll ended, unless the source was changed or removed meanwhile.</summary>
    internal async Task RecordAsync(
        TrackedSource polled,
        Func<TrackedSource, TrackedSource> outcome,
        ListedIds? listed = null
    )
    {
        // A write takes its place in the store's queue during the turn, and is awaited after it, so that polls share commits.
        async Task InOrderAsync(Func<TrackedSource, Task> write) =>
            await await writing.InTurnAsync(() =>
            {
                polled.Superseded.Token.ThrowIfCancellationRequested();
                return Task.FromResult(write(Require(polled.Source.Id)));
            });

        if (listed is not null)
        {
            await InOrderAsync(current => documents.WriteListedAsync(current.Source.Id, listed));
        }

        await InOrderAsync(current =>
        {
            // Shown first, so that a full disk leaves the source with its error and its next poll.
            var after = outcome(current);
            Publish(after);
            return documents.WriteProgressAsync(after);
        });
    }

    private static RefusedException Managed(Source source, string action) =>
        new(
            $"The source {Excerpt.Quote(source.Title)} is managed by the configuration file; {action} it there.",
            Refusal.Conflict
        );

    private static SourceSettings Apply(SourceSettings settings, JsonElement changes)
    {
        const string Url = nameof(SourceSettings.Url);
        var merged =
            changes.ValueKind == JsonValueKind.Object
                ? SettingsJson.Overlay(JsonSerializer.SerializeToElement(settings, SettingsJson.Options), changes)
                : changes;

        // The address is set once more at the end, so that a login written in it replaces the old one.
        return (SettingsBinder.Bind<SourceSettings>(merged) with { Url = merged.Setting(Url).GetString()! }).Checked();
    }

    private bool HasTimeline(Source source) => timelines.Find(source.TimelineId) is not null;

    private TrackedSource[] Everything()
    {
        lock (gate)
        {
            return [.. sources.Values];
        }
    }

    private Source? Twin(Timeline timeline, SourceSettings settings)
    {
        var identity = settings.Identity();
        return Everything()
            .Select(tracked => tracked.Source)
            .FirstOrDefault(other =>
                other.TimelineId == timeline.Id
                && identities.GetValue(other.Settings, known => known.Identity()).SequenceEqual(identity)
            );
    }

    private void RefuseRepeat(Timeline timeline, SourceSettings settings, string? exceptId)
    {
        if (timelines.Find(timeline.Id) is null)
        {
            throw new RefusedException($"There is no timeline named {Excerpt.Quote(timeline.Name)}.", Refusal.NotFound);
        }

        if (Twin(timeline, settings) is { } twin && twin.Id != exceptId)
        {
            var mend =
                settings.ChosenStream?.NeedsLogin == true ? "; give that of a second account a Name of its own" : "";
            throw new RefusedException(
                $"The timeline {Excerpt.Quote(timeline.Name)} already has the source {Excerpt.Quote(settings.DisplayUrl())}{mend}.",
                Refusal.Conflict
            );
        }
    }

    // Such sources are already hidden, so a removal that fails is simply tried again at the next change or start.
    private void OnTimelinesChanged() => _ = Task.Run(RemoveOrphansAsync);

    private Task<bool> RemoveOrphansAsync() =>
        writing.InTurnAsync(async () =>
        {
            foreach (var orphan in Everything().Where(tracked => !HasTimeline(tracked.Source)))
            {
                await ForgetAsync(orphan);
            }

            return true;
        });

    private async Task ForgetAsync(TrackedSource tracked)
    {
        await documents.RemoveAsync(tracked.Source.Id);
        lock (gate)
        {
            sources.Remove(tracked.Source.Id);
        }

        await tracked.Superseded.CancelAsync();
        Changed?.Invoke();
    }

    private Source Publish(TrackedSource tracked)
    {
        lock (gate)
        {
            sources[tracked.Source.Id] = tracked;
        }

        Changed?.Invoke();
        return tracked.Source;
    }
}
