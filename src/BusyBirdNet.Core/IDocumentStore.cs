namespace BusyBirdNet.Core;

/// <summary>
/// Small JSON records stored beside the statuses: timelines, sources and their progress. Writes are applied in the
/// order of their calls, and a write is on disk once its task has ended.
/// </summary>
public interface IDocumentStore
{
    /// <param name="kind">ASCII letters only.</param>
    IReadOnlyList<T> ReadAll<T>(string kind);

    T? Read<T>(string kind, string key)
        where T : class;

    /// <param name="key">A short key of our own making, never text from outside.</param>
    Task WriteAsync<T>(string kind, string key, T document);

    Task RemoveAsync(string kind, string key);
}
