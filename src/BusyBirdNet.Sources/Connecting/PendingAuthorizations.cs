namespace BusyBirdNet.Sources.Connecting;

/// <summary>The authorizations that wait for their approval. They hold secrets, and so are never stored.</summary>
internal sealed class PendingAuthorizations(TimeProvider clock)
{
    public const int LifetimeMinutes = 15;
    private const int MaxCount = 20;

    private readonly List<PendingAuthorization> pending = [];
    private readonly Lock pendingLock = new();

    public void Add(Authorization authorization, int timelineId)
    {
        lock (pendingLock)
        {
            RemoveExpired();
            if (pending.Count == MaxCount)
            {
                pending.RemoveAt(0);
            }

            var expiresAt = clock.GetUtcNow().AddMinutes(LifetimeMinutes);
            pending.Add(new PendingAuthorization(authorization, timelineId, expiresAt));
        }
    }

    /// <summary>Gives each authorization once. Null if it is unknown or has expired.</summary>
    public PendingAuthorization? Take(string? key)
    {
        lock (pendingLock)
        {
            RemoveExpired();
            var found = pending.FindLast(entry => entry.Authorization.Key == key);
            pending.RemoveAll(entry => entry.Authorization.Key == key);
            return found;
        }
    }

    private void RemoveExpired()
    {
        var now = clock.GetUtcNow();
        pending.RemoveAll(entry => entry.ExpiresAt <= now);
    }
}

/// <param name="TimelineId">Where the account's new sources are to go.</param>
internal sealed record PendingAuthorization(Authorization Authorization, int TimelineId, DateTimeOffset ExpiresAt);
