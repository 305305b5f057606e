using System.Collections.Immutable;
using System.Text.Json;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Polling;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Opens calls with an account's login.</summary>
internal sealed class SendContextFactory(SourceCatalog catalog, Fetcher fetcher, TimeProvider clock)
{
    public SendContext Open(Account account, CancellationToken cancellation)
    {
        var tracked = account.Sources is [var source, ..] ? catalog.Track(source.Id) : null;
        var web = new PollHttpSession(fetcher, account.Settings, tracked?.Moves ?? [], clock);
        return new SendContext(
            account,
            new Borrowing(account.Settings, web, tracked, catalog, clock)
            {
                SourceId = tracked?.Source.Id,
                IdScope = tracked?.IdScope ?? "",
                IsAwaited = true,
            },
            cancellation
        );
    }

    /// <summary>Stands in for a poll, to share the source's session. It stores no status, and only what it has itself remembered.</summary>
    private sealed class Borrowing(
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
            if (tracked is { Superseded.IsCancellationRequested: false })
            {
                var learnt = Cursor
                    .Where(slot =>
                        !tracked.Cursor.TryGetValue(slot.Key, out var old) || !JsonElement.DeepEquals(old, slot.Value)
                    )
                    .ToImmutableDictionary();
                await catalog.RecordAsync(tracked, current =>
                    current with
                    {
                        Cursor = current.Cursor.SetItems(learnt),
                    }
                );
            }

            return 0;
        }
    }
}
