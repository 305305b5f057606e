using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Edits stored statuses so that a fetched article and a poll's later version never undo each other.</summary>
internal sealed class ArticleEdits(IStatusStore store, TimelineCatalog timelines, Intake intake) : IDisposable
{
    private readonly SemaphoreSlim editLock = new(1);

    /// <summary>As <see cref="Intake.EditAsync"/>, but each status keeps its article.</summary>
    public Task<int> TakeLaterVersionsAsync(Timeline timeline, JsonElement[] statuses) =>
        editLock.InTurnAsync(() =>
            intake.EditAsync(timeline, statuses.Select(later => WithStoredArticle(timeline, later)))
        );

    /// <summary>Changes the body of a status, and of the copies that rules have made of it.</summary>
    public Task ChangeAsync(StatusEntry entry, Uri page, Func<JsonElement, JsonElement> change) =>
        editLock.InTurnAsync(() => ChangeUnderLockAsync(entry, page, change));

    public void Dispose() => editLock.Dispose();

    private static bool IsSameOrCopy(StatusEntry other, StatusEntry entry) =>
        other.Sequence == entry.Sequence || (entry.Source != SourceHash.None && other.Source == entry.Source);

    private async Task ChangeUnderLockAsync(StatusEntry entry, Uri page, Func<JsonElement, JsonElement> change)
    {
        foreach (var timeline in timelines.All)
        {
            var stored = store.Find(timeline.Id, entry.Id);
            if (stored is null || !IsSameOrCopy(stored, entry))
            {
                continue;
            }

            // The status may have been given another link while its page was fetched.
            if (store.Load(stored)?.ToElement() is { } body && FullTextStatus.PageOf(body) == page)
            {
                await ReplaceAsync(timeline, stored, change(body));
            }
        }
    }

    private JsonElement WithStoredArticle(Timeline timeline, JsonElement later)
    {
        var entry = store.Find(timeline.Id, later.Text("id") ?? "");
        var stored = entry is null ? null : store.Load(entry)?.ToElement();
        return stored is null ? later : FullTextStatus.CarryOver(stored.Value, later);
    }

    /// <summary>No filter runs again, and the status stays in its story.</summary>
    private async Task ReplaceAsync(Timeline timeline, StatusEntry stored, JsonElement body)
    {
        var edited = intake.Preview(timeline, body);
        await store.EditAsync(timeline.Id, [edited with { Entry = edited.Entry with { Story = stored.Story } }]);
    }
}
