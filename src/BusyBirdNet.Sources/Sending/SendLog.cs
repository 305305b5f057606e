using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Core;

namespace BusyBirdNet.Sources.Sending;

public enum SendOutcome
{
    Sent,

    /// <summary>The network said no, or was never reached.</summary>
    Failed,

    /// <summary>The network may or may not have taken it.</summary>
    Unknown,
}

/// <summary>One account's part in a send. It holds none of the text.</summary>
/// <param name="SafeUntil">Until then, trying again cannot make a second post.</param>
internal sealed record SendAttempt(
    string Account,
    string Server,
    string Fingerprint,
    string Nonce,
    DateTimeOffset Begun,
    DateTimeOffset SafeUntil,
    SendOutcome Outcome
)
{
    public string? Id { get; init; }

    public string? Url { get; init; }

    public string? Error { get; init; }
}

/// <summary>What has been sent under each key, on disk.</summary>
internal sealed class SendLog(IDocumentStore documents, TimeProvider clock) : IDisposable
{
    private const string Kind = "sends";

    private static readonly TimeSpan Memory = TimeSpan.FromDays(90);

    private readonly SemaphoreSlim writing = new(1);
    private DateTimeOffset nextSweep;

    public IReadOnlyList<SendAttempt> Read(string key) => documents.Read<Entry>(Kind, Hash(key))?.Attempts ?? [];

    /// <summary>Replaces the attempts of the same accounts.</summary>
    public Task WriteAsync(string key, params IReadOnlyList<SendAttempt> attempts) =>
        writing.InTurnAsync(async () =>
        {
            var now = clock.GetUtcNow();
            await documents.WriteAsync(
                Kind,
                Hash(key),
                new Entry(Hash(key), now, [.. attempts.UnionBy(Read(key), attempt => attempt.Account)])
            );
            if (now >= nextSweep)
            {
                nextSweep = now.AddDays(1);
                await Task.WhenAll(
                    documents
                        .ReadAll<Entry>(Kind)
                        .Where(entry => now - entry.At > Memory)
                        .Select(entry => documents.RemoveAsync(Kind, entry.Hash))
                );
            }
        });

    public void Dispose() => writing.Dispose();

    private static string Hash(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    private sealed record Entry(string Hash, DateTimeOffset At, IReadOnlyList<SendAttempt> Attempts);
}
