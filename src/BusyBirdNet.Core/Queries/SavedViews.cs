using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <param name="TimelineId">Null searches every timeline.</param>
public sealed record SavedView(string Id, string Name, string Query, int? TimelineId);

/// <summary>Searches that the reader keeps in the sidebar.</summary>
public sealed class SavedViews(IDocumentStore documents, TimeProvider clock)
{
    private const string Kind = "savedViews";

    private volatile IReadOnlyList<SavedView>? all;

    public event Action? Changed;

    public IReadOnlyList<SavedView> All => all ??= documents.ReadAll<SavedView>(Kind);

    public SavedView? Find(string query, int? timelineId) =>
        All.FirstOrDefault(view => view.Query == query && view.TimelineId == timelineId);

    public async Task SaveAsync(string name, string query, int? timelineId)
    {
        Query.Parse(query);
        var id = Find(query, timelineId)?.Id ?? $"{Statuses.RisingId.Next(clock.GetUtcNow()):N}";
        await documents.WriteAsync(
            Kind,
            id,
            new SavedView(
                id,
                Excerpt.Line(string.IsNullOrWhiteSpace(name) ? query : name.Trim(), 60),
                query,
                timelineId
            )
        );
        Reload();
    }

    public async Task RemoveAsync(SavedView view)
    {
        await documents.RemoveAsync(Kind, view.Id);
        Reload();
    }

    private void Reload()
    {
        all = documents.ReadAll<SavedView>(Kind);
        Changed?.Invoke();
    }
}
