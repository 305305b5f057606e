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
    private const string Kind = "timelines";

    private readonly SemaphoreSlim writing = new(1);
    private readonly Dictionary<int, Stored> stored = [];
    private Dictionary<string, JsonElement> configured = [];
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

    /// <summary>Whether the configuration file sets this key for the timeline.</summary>
    public bool IsFixed(Timeline timeline, string key) =>
        !configured.GetValueOrDefault(timeline.Name).Setting(key).IsAbsent();

    /// <summary>Loads the stored timelines and makes the configured ones, or <c>home</c> if there never was any.</summary>
    public async Task OpenAsync(JsonElement defaultSettings, IReadOnlyList<ConfiguredTimeline> fromFile)
    {
        (defaults, Defaults) = (defaultSettings, SettingsBinder.Bind<TimelineSettings>(defaultSettings));
        configured = fromFile.ToDictionary(timeline => timeline.Name, timeline => timeline.Settings);
        foreach (var record in documents.ReadAll<Stored>(Kind))
        {
            stored[record.Id] = record;
            if (record.Name is null)
            {
                await statuses.ClearAsync(record.Id);
            }
        }

        Publish();
        foreach (
            var name in fromFile
                .Select(timeline => timeline.Name)
                .Concat(stored.Count + fromFile.Count == 0 ? ["home"] : [])
        )
        {
            await PutAsync(name, SettingsJson.Empty);
        }
    }

    /// <summary>Makes the timeline if need be, then sets the given settings; a null returns one to its default.</summary>
    public Task<Timeline> PutAsync(string name, JsonElement changes, string? newName = null) =>
        writing.InTurnAsync(async () =>
        {
            SettingsBinder.Bind<TimelineSettings>(changes);
            var existing = Find(name);
            var before = existing is null
                ? new Stored(stored.Count + 1, null, stored.Count + 1, SettingsJson.Empty)
                : stored[existing.Id];
            var after = before with
            {
                Name = CheckName(newName ?? name, existing),
                Settings = SettingsJson.Overlay(before.Settings, Unfixed(existing, changes)),
            };
            if (after.Name != before.Name || !JsonElement.DeepEquals(after.Settings, before.Settings))
            {
                await SaveAsync(after);
            }

            return Find(after.Id)!;
        });

    /// <summary>Moves a timeline to a place in the list, counted from 0.</summary>
    public Task<Timeline> MoveAsync(Timeline timeline, int position) =>
        writing.InTurnAsync(async () =>
        {
            var record = stored[timeline.Id];
            var ranks = All.Where(other => other.Id != timeline.Id).Select(other => stored[other.Id].Rank).ToList();
            position = Math.Clamp(position, 0, ranks.Count);

            // A rank between its new neighbours makes the move one write.
            var lower = position > 0 ? ranks[position - 1] : ranks.FirstOrDefault() - 1;
            var upper = position < ranks.Count ? ranks[position] : stored.Count + 1;
            await SaveAsync(record with { Rank = (lower + upper) / 2 });
            return Find(timeline.Id) ?? timeline;
        });

    public async Task DeleteAsync(Timeline timeline)
    {
        // The nameless record keeps the id from reuse, and lets the next start finish an interrupted clearing.
        await writing.InTurnAsync(() =>
            SaveAsync(
                timeline.Managed
                    ? throw Managed(timeline, "delete it")
                    : new Stored(timeline.Id, null, 0, SettingsJson.Empty)
            )
        );
        await statuses.ClearAsync(timeline.Id);
    }

    public void Dispose() => writing.Dispose();

    private static RefusedException Managed(Timeline timeline, string action) =>
        new(
            $"The timeline {Excerpt.Quote(timeline.Name)} is managed by the configuration file; {action} there.",
            Refusal.Conflict
        );

    private string CheckName(string name, Timeline? existing)
    {
        if (Timeline.CheckName(name) is { } problem)
        {
            throw new RefusedException($"The name {Excerpt.Quote(name)} cannot be used: {problem}.");
        }

        if (existing is { Managed: true } && existing.Name != name)
        {
            throw Managed(existing, "rename it");
        }

        return Find(name) is { } other && other.Id != existing?.Id
            ? throw new RefusedException($"There is already a timeline named {Excerpt.Quote(name)}.", Refusal.Conflict)
            : name;
    }

    // Repeating what the file says is harmless, so that a listed timeline can be sent back with one key changed.
    private JsonElement Unfixed(Timeline? timeline, JsonElement changes)
    {
        string[] keys =
        [
            .. changes
                .EnumerateObject()
                .Select(member => member.Name)
                .Where(key => timeline is not null && IsFixed(timeline, key)),
        ];
        foreach (var key in keys)
        {
            var asked = SettingsJson.Overlay(
                configured[timeline!.Name],
                JsonSerializer.SerializeToElement(new Dictionary<string, JsonElement> { [key] = changes.Setting(key) })
            );
            if (
                SettingsBinder.Bind<TimelineSettings>(
                    SettingsJson.Overlay(defaults, stored[timeline.Id].Settings, asked)
                ) != timeline.Settings
            )
            {
                throw Managed(timeline, $"change {key}");
            }
        }

        return changes.Without(keys);
    }

    private async Task SaveAsync(Stored record)
    {
        await documents.WriteAsync(Kind, record.Id.ToString(CultureInfo.InvariantCulture), record);
        stored[record.Id] = record;
        Publish(record.Id);
    }

    private void Publish(int changedId = 0)
    {
        current = new Snapshot([
            .. stored
                .Values.Where(record => record.Name is not null)
                .OrderBy(record => record.Rank)
                .ThenBy(record => record.Id)
                .Select(record => (record.Id == changedId ? null : Find(record.Id)) ?? Resolve(record)),
        ]);
        Changed?.Invoke();
    }

    private Timeline Resolve(Stored record)
    {
        var managed = configured.TryGetValue(record.Name!, out var fromFile);
        return new Timeline(
            record.Id,
            record.Name!,
            SettingsBinder.Bind<TimelineSettings>(SettingsJson.Overlay(defaults, record.Settings, fromFile)),
            managed
        );
    }

    /// <param name="Name">Null once deleted.</param>
    private sealed record Stored(int Id, string? Name, double Rank, JsonElement Settings);

    private sealed record Snapshot(IReadOnlyList<Timeline> All)
    {
        public Dictionary<string, Timeline> ByName { get; } = All.ToDictionary(timeline => timeline.Name);

        public Dictionary<int, Timeline> ById { get; } = All.ToDictionary(timeline => timeline.Id);
    }
}
