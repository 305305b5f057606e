using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Timelines;

/// <summary>A timeline as the configuration file names it, with the settings that it gives.</summary>
public sealed record ConfiguredTimeline(string Name, JsonElement Settings);

/// <summary>The timelines that exist, stored ones and those of the configuration file alike.</summary>
public sealed class TimelineCatalog(IDocumentStore documents, IStatusStore statuses) : IDisposable
{
    private const string DocumentKind = "timelines";
    private const string FirstTimelineName = "home";

    private readonly SemaphoreSlim writeLock = new(1);
    private readonly Dictionary<int, StoredTimeline> stored = [];
    private readonly List<ITimelineReferrer> referrers = [];
    private Dictionary<string, JsonElement> fileSettingsByName = [];
    private JsonElement defaults = SettingsJson.Empty;
    private volatile Snapshot current = new([]);

    /// <summary>Raised when a timeline is made, changed, moved or deleted. Handlers must not block or throw.</summary>
    public event Action? Changed;

    /// <summary>In the reader's order.</summary>
    public IReadOnlyList<Timeline> All => current.All;

    /// <summary>The settings of a timeline that has none of its own.</summary>
    public TimelineSettings Defaults { get; private set; } = new();

    public Timeline? Find(string name) => current.ByName.GetValueOrDefault(name);

    public Timeline? Find(int id) => current.ById.GetValueOrDefault(id);

    /// <summary>Call this at the start, before any timeline can be changed.</summary>
    public void AddReferrer(ITimelineReferrer referrer) => referrers.Add(referrer);

    /// <summary>Whether the configuration file sets this key for the timeline.</summary>
    public bool IsFixed(Timeline timeline, string key) =>
        !fileSettingsByName.GetValueOrDefault(timeline.Name).Setting(key).IsAbsent();

    /// <summary>
    /// Loads the stored timelines and makes the configured ones, or <c>home</c> if there never was any.
    /// </summary>
    public async Task OpenAsync(JsonElement defaultSettings, IReadOnlyList<ConfiguredTimeline> fromFile)
    {
        Defaults = SettingsBinder.Bind<TimelineSettings>(defaultSettings);
        defaults = defaultSettings;
        fileSettingsByName = fromFile.ToDictionary(timeline => timeline.Name, timeline => timeline.Settings);
        foreach (var record in documents.ReadAll<StoredTimeline>(DocumentKind))
        {
            stored[record.Id] = record;
            var isDeleted = record.Name is null;
            if (isDeleted)
            {
                await statuses.ClearAsync(record.Id);
            }
        }

        Publish();
        if (stored.Count == 0 && fromFile.Count == 0)
        {
            await PutAsync(FirstTimelineName, SettingsJson.Empty);
        }

        foreach (var timeline in fromFile)
        {
            await PutAsync(timeline.Name, SettingsJson.Empty);
        }
    }

    /// <summary>
    /// Makes the timeline if need be, then sets the given settings. A null returns a setting to its default.
    /// </summary>
    public Task<Timeline> PutAsync(string name, JsonElement changes, string? newName = null) =>
        writeLock.InTurnAsync(() => PutLockedAsync(name, changes, newName ?? name));

    /// <summary>Moves a timeline to a position in the list, counted from 0.</summary>
    public Task<Timeline> MoveAsync(Timeline timeline, int position) =>
        writeLock.InTurnAsync(() => MoveLockedAsync(timeline, position));

    public async Task DeleteAsync(Timeline timeline)
    {
        await writeLock.InTurnAsync(() => MarkDeletedAsync(timeline));
        await statuses.ClearAsync(timeline.Id);
    }

    public void Dispose() => writeLock.Dispose();

    private static RefusedException ManagedByFile(Timeline timeline, string action) =>
        new(
            $"The timeline {Excerpt.Quote(timeline.Name)} is managed by the configuration file; {action} there.",
            Refusal.Conflict
        );

    private async Task<Timeline> PutLockedAsync(string name, JsonElement changes, string newName)
    {
        // The changes are bound only to refuse bad ones.
        SettingsBinder.Bind<TimelineSettings>(changes);

        var existing = Find(name);
        var before = existing is null ? NewRecord() : stored[existing.Id];
        CheckName(newName, existing);
        var settings = SettingsJson.Overlay(before.Settings, WithoutFixedKeys(existing, changes));
        var after = before with { Name = newName, Settings = settings };
        if (existing is not null && newName != existing.Name)
        {
            await SaveUnderOtherNameAsync(existing, after);
        }
        else if (existing is null || !JsonElement.DeepEquals(settings, before.Settings))
        {
            await SaveAsync(after);
        }

        return Find(before.Id)!;
    }

    private async Task<Timeline> MoveLockedAsync(Timeline timeline, int position)
    {
        var record = stored[timeline.Id];
        var otherRanks = All.Where(other => other.Id != timeline.Id).Select(other => stored[other.Id].Rank).ToList();
        position = Math.Clamp(position, 0, otherRanks.Count);

        // A rank between those of its new neighbours makes the move one write.
        var lower = position > 0 ? otherRanks[position - 1] : otherRanks.FirstOrDefault() - 1;
        var upper = position < otherRanks.Count ? otherRanks[position] : stored.Count + 1;
        await SaveAsync(record with { Rank = (lower + upper) / 2 });
        return Find(timeline.Id) ?? timeline;
    }

    private async Task MarkDeletedAsync(Timeline timeline)
    {
        if (timeline.Managed)
        {
            throw ManagedByFile(timeline, "delete it");
        }

        // The caller's copy may be from before a rename, or a deletion.
        if (Find(timeline.Id) is not { } present)
        {
            return;
        }

        // The nameless record keeps the id from reuse, and lets the next start finish an interrupted clearing.
        await SaveUnderOtherNameAsync(
            present,
            new StoredTimeline(timeline.Id, Name: null, Rank: 0, SettingsJson.Empty)
        );
    }

    /// <summary>Stores a rename or a deletion, along with what refers to the timeline by its name.</summary>
    private async Task SaveUnderOtherNameAsync(Timeline timeline, StoredTimeline record)
    {
        var objection = referrers
            .Select(referrer => referrer.FindObjection(timeline))
            .OfType<string>()
            .FirstOrDefault();
        if (objection is not null)
        {
            var action = record.Name is null ? "deleted" : "renamed";
            throw new RefusedException(
                $"The timeline {Excerpt.Quote(timeline.Name)} cannot be {action}, as {objection}.",
                Refusal.Conflict
            );
        }

        Action? undo = null;
        try
        {
            foreach (var referrer in referrers)
            {
                undo += await referrer.ReleaseNameAsync(timeline, record.Name);
            }

            await SaveAsync(record);
        }
        catch
        {
            undo?.Invoke();
            throw;
        }
    }

    private StoredTimeline NewRecord()
    {
        var id = stored.Count + 1;
        return new StoredTimeline(id, Name: null, Rank: id, SettingsJson.Empty);
    }

    private void CheckName(string name, Timeline? existing)
    {
        if (Timeline.CheckName(name) is { } problem)
        {
            throw new RefusedException($"The name {Excerpt.Quote(name)} cannot be used: {problem}.");
        }

        if (existing is { Managed: true } && existing.Name != name)
        {
            throw ManagedByFile(existing, "rename it");
        }

        var namesake = Find(name);
        if (namesake is not null && namesake.Id != existing?.Id)
        {
            throw new RefusedException($"There is already a timeline named {Excerpt.Quote(name)}.", Refusal.Conflict);
        }
    }

    /// <summary>Removes the keys that the configuration file sets, and refuses a new value for any of them.</summary>
    private JsonElement WithoutFixedKeys(Timeline? timeline, JsonElement changes)
    {
        var fixedKeys = new List<string>();
        foreach (var member in changes.EnumerateObject())
        {
            if (timeline is not null && IsFixed(timeline, member.Name))
            {
                CheckUnchanged(timeline, member.Name, changes.Setting(member.Name));
                fixedKeys.Add(member.Name);
            }
        }

        return changes.Without([.. fixedKeys]);
    }

    // Repeating what the file says is harmless, so that a listed timeline can be sent back with one key changed.
    private void CheckUnchanged(Timeline timeline, string key, JsonElement value)
    {
        var change = JsonSerializer.SerializeToElement(new Dictionary<string, JsonElement> { [key] = value });
        var changedFileSettings = SettingsJson.Overlay(fileSettingsByName[timeline.Name], change);
        if (BindSettings(stored[timeline.Id], changedFileSettings) != timeline.Settings)
        {
            throw ManagedByFile(timeline, $"change {key}");
        }
    }

    private async Task SaveAsync(StoredTimeline record)
    {
        await documents.WriteAsync(DocumentKind, record.Id.ToString(CultureInfo.InvariantCulture), record);
        stored[record.Id] = record;
        Publish(changedId: record.Id);
    }

    /// <summary>Shows the stored records to readers. The timelines that did not change stay the same objects.</summary>
    private void Publish(int changedId = 0)
    {
        var records = stored
            .Values.Where(record => record.Name is not null)
            .OrderBy(record => record.Rank)
            .ThenBy(record => record.Id);
        var timelines = new List<Timeline>();
        foreach (var record in records)
        {
            var unchanged = record.Id == changedId ? null : Find(record.Id);
            timelines.Add(unchanged ?? ToTimeline(record));
        }

        current = new Snapshot(timelines.AsReadOnly());
        Changed?.Invoke();
    }

    private Timeline ToTimeline(StoredTimeline record)
    {
        var name = record.Name!;
        var isManaged = fileSettingsByName.TryGetValue(name, out var fileSettings);
        return new Timeline(record.Id, name, BindSettings(record, fileSettings), isManaged);
    }

    private TimelineSettings BindSettings(StoredTimeline record, JsonElement fileSettings) =>
        SettingsBinder.Bind<TimelineSettings>(SettingsJson.Overlay(defaults, record.Settings, fileSettings));

    /// <param name="Name">Null once the timeline is deleted.</param>
    /// <param name="Rank">What the list is sorted by.</param>
    private sealed record StoredTimeline(int Id, string? Name, double Rank, JsonElement Settings);

    private sealed record Snapshot(IReadOnlyList<Timeline> All)
    {
        public Dictionary<string, Timeline> ByName { get; } = All.ToDictionary(timeline => timeline.Name);

        public Dictionary<int, Timeline> ById { get; } = All.ToDictionary(timeline => timeline.Id);
    }
}
