using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>A search with a name.</summary>
/// <param name="TimelineId">Null searches every timeline.</param>
public sealed record SavedView(string Id, string Name, string Query, int? TimelineId);

/// <summary>Searches that the reader keeps in the sidebar.</summary>
public sealed class SavedViews(IDocumentStore documents, TimeProvider clock)
{
    private const string DocumentKind = "savedViews";
    private const int MaxNameLength = 60;

    private volatile IReadOnlyList<SavedView>? all;

    public event Action? Changed;

    public IReadOnlyList<SavedView> All => all ??= documents.ReadAll<SavedView>(DocumentKind);

    public SavedView? Find(string query, int? timelineId) =>
        All.FirstOrDefault(view => view.Query == query && view.TimelineId == timelineId);

    public async Task SaveAsync(string name, string query, int? timelineId)
    {
        // The query is parsed only to refuse a bad one.
        Query.Parse(query);

        var id = Find(query, timelineId)?.Id ?? $"{Statuses.RisingId.Next(clock.GetUtcNow()):N}";
        var label = Excerpt.Line(string.IsNullOrWhiteSpace(name) ? query : name.Trim(), MaxNameLength);
        await documents.WriteAsync(DocumentKind, id, new SavedView(id, label, query, timelineId));
        Reload();
    }

    public async Task RemoveAsync(SavedView view)
    {
        await documents.RemoveAsync(DocumentKind, view.Id);
        Reload();
    }

    private void Reload()
    {
        all = documents.ReadAll<SavedView>(DocumentKind);
        Changed?.Invoke();
    }
}
