using System.Collections.Immutable;
using System.Text.Json;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Polling;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Creates the context in which an account makes requests with its login.</summary>
internal sealed class SendContextFactory(SourceCatalog catalog, Fetcher fetcher, TimeProvider clock)
{
    public SendContext Create(Account account, CancellationToken cancellation)
    {
        var tracked = account.LoginSource is { } source ? catalog.FindTracked(source.Id) : null;
        var web = new PollHttpSession(fetcher, account.Settings, tracked?.Redirects ?? [], clock)
        {
            IsForAccount = true,
        };
        var poll = new AccountPoll(account.Settings, web, tracked, catalog, clock)
        {
            SourceId = tracked?.Source.Id,
            IdScope = tracked?.IdScope ?? "",
            IsAwaited = true,
        };
        return new SendContext(account, poll, cancellation);
    }

    /// <summary>
    /// Stands in for a poll, so that an account shares the login session in its source's cursor. It stores no status,
    /// and only those slots of the cursor that it has changed.
    /// </summary>
    private sealed class AccountPoll(
        SourceSettings settings,
        PollHttpSession web,
        TrackedSource? tracked,
        SourceCatalog catalog,
        TimeProvider clock
    ) : Poll(settings, web, tracked?.Cursor ?? [], clock)
    {
        public override bool WasListed(string key) => false;

        public override async Task<int> StoreAsync(Listing listing, CancellationToken cancellation)
        {
            if (tracked is null || tracked.Superseded.IsCancellationRequested)
            {
                return 0;
            }

            var changed = Cursor.Where(slot => !HasSameSlot(tracked.Cursor, slot)).ToImmutableDictionary();
            await catalog.RecordAsync(tracked, current => current with { Cursor = current.Cursor.SetItems(changed) });
            return 0;
        }

        private static bool HasSameSlot(
            ImmutableDictionary<string, JsonElement> cursor,
            KeyValuePair<string, JsonElement> slot
        ) => cursor.TryGetValue(slot.Key, out var value) && JsonElement.DeepEquals(value, slot.Value);
    }
}
