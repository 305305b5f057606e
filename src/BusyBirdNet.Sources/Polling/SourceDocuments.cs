using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Sources.Polling;

/// <summary>How sources and their progress are stored.</summary>
internal sealed class SourceDocuments(IDocumentStore documents)
{
    private const string SourceKind = "sources";
    private const string ProgressKind = "sourceProgress";
    private const string ListedKind = "sourceListed";

    /// <summary>In the order in which they were added.</summary>
    public IEnumerable<TrackedSource> ReadSources() => documents.ReadAll<Stored>(SourceKind).OrderBy(stored => stored.Id, StringComparer.Ordinal).Select(stored =>
        new TrackedSource(new Source(stored.Id, stored.TimelineId, SettingsBinder.Bind<SourceSettings>(stored.Settings), false, new SourceHealth()), stored.IdScope));

    public IEnumerable<string> IdsWithProgress() => documents.ReadAll<Progress>(ProgressKind).Select(progress => progress.Id);

    /// <summary>The source as it was left, or due now if it has never been polled with these settings.</summary>
    public TrackedSource Resume(TrackedSource tracked, DateTimeOffset now)
    {
        if (documents.Read<Progress>(ProgressKind, tracked.Source.Id) is not { } progress)
        {
            return tracked.DueAt(now);
        }

        var settings = tracked.Source.Settings;
        var paused = tracked.Source.Managed && progress.PausedInFile == settings.Paused ? progress.Paused : settings.Paused;
        tracked = tracked with { Source = tracked.Source with { Settings = settings with { Paused = paused }, Health = progress.Health, OwnTitle = progress.Title } };
        return progress.Request == tracked.Request ? (tracked with { Cursor = progress.Cursor }).DueInTurn(now) : tracked.DueAt(now);
    }

    public Task WriteSettingsAsync(TrackedSource tracked) => tracked.Source is { Managed: false } source
        ? documents.WriteAsync(SourceKind, source.Id, new Stored(source.Id, source.TimelineId, tracked.IdScope, JsonSerializer.SerializeToElement(source.Settings, SettingsJson.Options)))
        : WriteProgressAsync(tracked);

    public Task WriteProgressAsync(TrackedSource tracked)
    {
        var source = tracked.Source;
        return documents.WriteAsync(ProgressKind, source.Id, new Progress(
            source.Id, tracked.Request, tracked.Cursor, source.OwnTitle, source.Health with { Polling = false }, source.Settings.Paused, tracked.PausedInFile));
    }

    public ListedIds ReadListed(string id) => ListedIds.Unpack(documents.Read<Listed>(ListedKind, id)?.Hashes ?? []);

    public Task WriteListedAsync(string id, ListedIds listed) => documents.WriteAsync(ListedKind, id, new Listed(listed.Pack()));

    // Progress goes last, as it is what the next start finds the remains by.
    public async Task RemoveAsync(string id)
    {
        await documents.RemoveAsync(SourceKind, id);
        await documents.RemoveAsync(ListedKind, id);
        await documents.RemoveAsync(ProgressKind, id);
    }

    private sealed record Stored(string Id, int TimelineId, string IdScope, JsonElement Settings);

    /// <param name="Paused">For a managed source; it holds for as long as the file says what it said then.</param>
    private sealed record Progress(string Id, string Request, JsonElement? Cursor, string? Title, SourceHealth Health, bool Paused, bool PausedInFile);

    private sealed record Listed(byte[] Hashes);
}
