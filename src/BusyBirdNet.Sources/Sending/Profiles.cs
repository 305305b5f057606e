using System.Collections.Concurrent;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Asks each account's server who the user is and how long a post may be, and keeps that for a day.</summary>
public sealed class Profiles(IDocumentStore documents, IServiceProvider services, TimeProvider clock)
{
    private const string DocumentKind = "sendProfiles";
    private const int MaxNameLength = 60;
    private const int CurrentRevision = 1;

    private static readonly TimeSpan MaxAge = TimeSpan.FromDays(1);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan ShortTimeout = TimeSpan.FromSeconds(3);

    private readonly SendContextFactory contexts = services.GetRequiredService<SendContextFactory>();
    private readonly ConcurrentDictionary<string, Profile?> cache = new();
    private readonly Dictionary<string, Lookup> lastLookups = [];
    private readonly Lock lookupsLock = new();

    /// <summary>The stored profile, or null if the account's server has never given one.</summary>
    public Profile? Known(Account account) => cache.GetOrAdd(account.Id, _ => ReadStored(account));

    /// <summary>The name under which the account is shown.</summary>
    public string NameOf(Account account)
    {
        if (Known(account)?.Handle is { } handle)
        {
            var server = account.Kind.Abilities is { HasServer: false } ? account.Kind.Name : account.Host;
            return $"@{Excerpt.Line(handle, MaxNameLength)} · {server}";
        }

        var sourceName = account.LoginSource?.Settings.Name;
        var label = string.IsNullOrEmpty(sourceName) ? account.Kind.Name : Excerpt.Line(sourceName, MaxNameLength);
        return $"{label} · {account.Host}";
    }

    /// <summary>What is known after a short wait, for pages that must not hang on a server that is down.</summary>
    public Task<Profile> FindSoonAsync(Account account) => FindAsync(account, ShortTimeout);

    /// <summary>Never fails: a server that gives no profile is left to judge the post itself.</summary>
    internal async Task<Profile> FindAsync(Account account, TimeSpan? timeout = null)
    {
        var stored = Known(account);
        if (account.HasLogin && !IsFresh(stored))
        {
            // An old profile is used at once, while the new one is fetched in the background.
            var lookup = StartOrJoinLookup(account, reusesEnded: true);
            if (stored?.Revision != CurrentRevision)
            {
                await WaitAsync(lookup, timeout);
            }
        }

        return KnownOrAssumed(account);
    }

    /// <summary>As <see cref="FindForReplyAsync"/>, after no more than a short wait.</summary>
    internal Task<Profile> FindSoonForReplyAsync(Account account) => FindForReplyAsync(account, ShortTimeout);

    /// <summary>
    /// Asks anew, as the default visibility may just have been narrowed. If the server has not told it for a day, it is
    /// taken to be at least as strict as the sender assumes.
    /// </summary>
    internal async Task<Profile> FindForReplyAsync(Account account, TimeSpan? timeout = null)
    {
        if (!account.HasLogin || !account.Abilities.HasDefaultVisibility)
        {
            return await FindAsync(account, timeout);
        }

        await WaitAsync(StartOrJoinLookup(account, reusesEnded: false), timeout);
        var profile = KnownOrAssumed(account);
        if (IsFresh(profile))
        {
            return profile;
        }

        var assumed = account.Sender.DefaultProfile.DefaultVisibility;
        return profile with { DefaultVisibility = SentFields.Stricter(profile.DefaultVisibility, assumed) };
    }

    internal Profile KnownOrAssumed(Account account) => Known(account) ?? account.Sender.DefaultProfile;

    private bool IsFresh(Profile? profile) => clock.GetUtcNow() - profile?.AskedAt < MaxAge;

    private Profile? ReadStored(Account account)
    {
        var stored = documents.Read<Profile>(DocumentKind, account.Id);
        if (stored is null || stored.Revision == CurrentRevision)
        {
            return stored;
        }

        // Earlier builds trusted the idempotency key on servers that ignore it.
        return stored with
        {
            AskedAt = default,
            KeyMinutes = account.Sender.DefaultProfile.KeyMinutes,
        };
    }

    private async Task WaitAsync(Task lookup, TimeSpan? timeout)
    {
        var bounded = lookup.WaitAsync(timeout ?? Timeout.InfiniteTimeSpan, clock);
        await bounded.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>A recent lookup is not repeated, unless the source's settings have changed since.</summary>
    /// <param name="reusesEnded">With false, only a lookup that is still under way is joined.</param>
    private Task StartOrJoinLookup(Account account, bool reusesEnded)
    {
        lock (lookupsLock)
        {
            var now = clock.GetUtcNow();
            var settings = account.LoginSource?.Settings ?? account.Settings;
            var last = lastLookups.GetValueOrDefault(account.Id);
            var isRecent = now - last?.StartedAt <= RetryAfter && ReferenceEquals(last?.Settings, settings);
            if (isRecent && (reusesEnded || !last!.Completion.IsCompleted))
            {
                return last!.Completion;
            }

            var completion = Task.Run(() => FetchAndStoreAsync(account));
            lastLookups[account.Id] = new Lookup(now, settings, completion);
            return completion;
        }
    }

    private async Task FetchAndStoreAsync(Account account)
    {
        var context = contexts.Create(account, CancellationToken.None);
        var profile = await account.Sender.IdentifyAsync(context);
        profile = profile with { AskedAt = clock.GetUtcNow(), Revision = CurrentRevision };
        cache[account.Id] = profile;
        await documents.WriteAsync(DocumentKind, account.Id, profile);
    }

    private sealed record Lookup(DateTimeOffset StartedAt, SourceSettings Settings, Task Completion);
}
