using BusyBirdNet.Core;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// Tells one data folder from another. Browsers name statuses by sequence number and keep unsent acks, which must not
/// reach other statuses when a different folder is served at the same address.
/// </summary>
internal sealed class StoreIdentity(IDocumentStore documents)
{
    private const string Kind = "meta";
    private const string Key = "identity";

    private readonly Lock gate = new();
    private Task<string>? identity;

    public Task<string> GetAsync()
    {
        lock (gate)
        {
            return identity is { IsFaulted: false } ? identity : identity = LoadAsync();
        }
    }

    private async Task<string> LoadAsync()
    {
        if (documents.Read<string>(Kind, Key) is not { } value)
        {
            await documents.WriteAsync(Kind, Key, value = Guid.NewGuid().ToString("N"));
        }

        return value;
    }
}
