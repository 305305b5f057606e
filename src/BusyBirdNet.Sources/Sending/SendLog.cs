using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Core;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Stores what has been tried under each send's key.</summary>
internal sealed class SendLog(IDocumentStore documents, TimeProvider clock) : IDisposable
{
    private const string DocumentKind = "sends";

    private static readonly TimeSpan Retention = TimeSpan.FromDays(90);

    private readonly SemaphoreSlim writeLock = new(1);
    private DateTimeOffset nextCleanup;

    public IReadOnlyList<SendAttempt> Read(string key) =>
        documents.Read<Entry>(DocumentKind, Hash(key))?.Attempts ?? [];

    /// <summary>Replaces the earlier attempts of the same accounts, and keeps those of others.</summary>
    public Task WriteAsync(string key, params IReadOnlyList<SendAttempt> attempts) =>
        writeLock.InTurnAsync(() => WriteLockedAsync(key, attempts));

    public void Dispose() => writeLock.Dispose();

    private static string Hash(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    private async Task WriteLockedAsync(string key, IReadOnlyList<SendAttempt> attempts)
    {
        var now = clock.GetUtcNow();
        var merged = attempts.UnionBy(Read(key), attempt => attempt.Account);
        var entry = new Entry(Hash(key), now, [.. merged]);
        await documents.WriteAsync(DocumentKind, entry.Hash, entry);
        if (now >= nextCleanup)
        {
            nextCleanup = now.AddDays(1);
            await RemoveExpiredAsync(now);
        }
    }

    private Task RemoveExpiredAsync(DateTimeOffset now)
    {
        var expired = documents.ReadAll<Entry>(DocumentKind).Where(entry => now - entry.At > Retention);
        return Task.WhenAll(expired.Select(entry => documents.RemoveAsync(DocumentKind, entry.Hash)));
    }

    /// <summary>The stored document for one key.</summary>
    private sealed record Entry(string Hash, DateTimeOffset At, IReadOnlyList<SendAttempt> Attempts);
}
