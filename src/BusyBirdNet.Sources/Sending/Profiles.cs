using System.Collections.Concurrent;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Asks each server whose login it has been given and how long a post may be, at most once a day.</summary>
public sealed class Profiles(IDocumentStore documents, IServiceProvider services, TimeProvider clock)
{
    private const string Kind = "sendProfiles";

    private static readonly TimeSpan Life = TimeSpan.FromDays(1);
    private static readonly TimeSpan Rest = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan Moment = TimeSpan.FromSeconds(3);

    private readonly SendContextFactory calls = services.GetRequiredService<SendContextFactory>();
    private readonly ConcurrentDictionary<string, Profile?> known = new();
    private readonly Dictionary<string, (DateTimeOffset At, SourceSettings With, Task Done)> asked = [];
    private readonly Lock gate = new();

    /// <summary>Null if its server has never said.</summary>
    public Profile? Known(Account account) => known.GetOrAdd(account.Id, id => documents.Read<Profile>(Kind, id));

    public string NameOf(Account account) =>
        Known(account)?.Handle is { } handle
            ? $"@{Excerpt.Line(handle, 60)} · {(account.Kind.Abilities is { HasServer: false } ? account.Kind.Name : account.Host)}"
            : $"{(account.Sources is [{ Settings.Name: { Length: > 0 } name }, ..] ? Excerpt.Line(name, 60) : account.Kind.Name)} · {account.Host}";

    /// <summary>What is known after a moment's wait, for pages that must not hang on a server that is down.</summary>
    public Task<Profile> FindSoonAsync(Account account) => FindAsync(account, Moment);

    /// <summary>Never fails: a server that does not say is left to judge the post itself.</summary>
    internal async Task<Profile> FindAsync(Account account, TimeSpan? patience = null)
    {
        var before = Known(account);
        if (
            account.HasLogin
            && !(clock.GetUtcNow() - before?.AskedAt < Life)
            && Ask(account) is var asking
            && before is null
        )
        {
            await asking
                .WaitAsync(patience ?? Timeout.InfiniteTimeSpan, clock)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return Known(account) ?? account.Sender.Assumed;
    }

    private Task Ask(Account account)
    {
        lock (gate)
        {
            var (now, settings) = (
                clock.GetUtcNow(),
                account.Sources is [var first, ..] ? first.Settings : account.Settings
            );
            if (
                !asked.TryGetValue(account.Id, out var last)
                || now - last.At > Rest
                || !ReferenceEquals(last.With, settings)
            )
            {
                asked[account.Id] = last = (now, settings, Task.Run(() => LearnAsync(account)));
            }

            return last.Done;
        }
    }

    private async Task LearnAsync(Account account)
    {
        var profile = known[account.Id] = await account.Sender.IdentifyAsync(
            calls.Open(account, CancellationToken.None)
        ) with
        {
            AskedAt = clock.GetUtcNow(),
        };
        await documents.WriteAsync(Kind, account.Id, profile);
    }
}
