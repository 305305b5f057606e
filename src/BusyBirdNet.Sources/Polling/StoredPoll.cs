using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A poll of a source that exists: statuses first, then its progress.</summary>
internal sealed class StoredPoll(
    TrackedSource tracked,
    PollHttpSession web,
    SourceCatalog catalog,
    Delivery delivery,
    TimeProvider clock
) : Poll(tracked.Source.Settings, web, tracked.Cursor, clock)
{
    private const int FailuresWhenStuck = 5;

    private static readonly TimeSpan AnnounceAfter = TimeSpan.FromDays(1);
    private static readonly TimeSpan GapShownFor = TimeSpan.FromDays(7);
    private static readonly TimeSpan LiveSaveInterval = TimeSpan.FromSeconds(30);

    private ListedIds? listed;
    private ListedIds? unsaved;
    private DateTimeOffset? lastSaved;

    public int Added { get; private set; }

    protected override bool IsStuck => Added == 0 && tracked.Source.Health.Failures >= FailuresWhenStuck;

    private ListedIds Listed => listed ??= catalog.ReadListed(tracked.Source.Id);

    private bool IsLive => Settings.ChosenStream?.IsLive == true;

    public override bool WasListed(string key) => Listed.Contains(key);

    public override async Task<int> StoreAsync(Listing listing, CancellationToken cancellation)
    {
        var (added, now) = (0, Clock.GetUtcNow());
        if (listing.Statuses.Count > 0)
        {
            Added += added = await delivery.DeliverAsync(tracked.Source, listing.Statuses, Listed, cancellation);
            unsaved = Listed.After(
                listing.Statuses.SelectMany(status =>
                    status.Marks.Select(mark => (mark, (string?)null)).Prepend((status.Id, status.Version))
                )
            ) ?? unsaved;
            listed = unsaved ?? listed;
        }

        if (listing.Gap is { IsAnnounced: true } gap)
        {
            await AnnounceAsync(
                $"gap:{now.ToUnixTimeSeconds() / 86_400}",
                $"Some statuses may be missing. {gap.Cause}",
                listing.Title
            );
        }

        // A live stream has no place to resume from, and would otherwise write its progress many times a second.
        if (!IsLive || listing.Gap is not null || !(now - lastSaved < LiveSaveInterval))
        {
            await catalog.RecordAsync(tracked, current => Advanced(current, listing, now), unsaved);
            (unsaved, lastSaved) = (null, now);
        }

        return added;
    }

    /// <summary>Records how the poll ended, and when the next is due.</summary>
    public async Task FinishAsync(SourceException? failure)
    {
        await catalog.RecordAsync(tracked, current => Finished(current, failure), unsaved);

        // Two failures a day apart are a machine that slept.
        if (
            catalog.Find(tracked.Source.Id)?.Health is { Failures: > 2, FailingSince: { } since } health
            && Clock.GetUtcNow() - since >= AnnounceAfter
        )
        {
            await AnnounceAsync(
                $"failing:{since.ToUnixTimeMilliseconds()}",
                $"This source has been failing for a day. {health.Error}",
                null
            );
        }
    }

    private Task AnnounceAsync(string key, string text, string? title) =>
        delivery.AnnounceAsync(
            tracked.Source,
            $"source:{tracked.Source.Id}:{key}",
            text,
            Origin(title ?? tracked.Source.OwnTitle, null)
        );

    private TrackedSource Advanced(TrackedSource current, Listing listing, DateTimeOffset now)
    {
        var health = current.Source.Health;
        health = listing.Gap is null ? health : health with { Gap = new SourceGap(now, listing.Gap.Cause) };
        health = IsLive ? new SourceHealth(now, now, health.NextPoll, Polling: true) { Gap = health.Gap } : health;
        return current with
        {
            Cursor = Cursor,
            Source = current.Source with
            {
                OwnTitle = listing.Title ?? current.Source.OwnTitle,
                FoundType = Settings.Kind.Name,
                Health = health,
            },
        };
    }

    private TrackedSource Finished(TrackedSource current, SourceException? failure)
    {
        var (now, before) = (Clock.GetUtcNow(), current.Source.Health);

        // A long catch-up that gets further with each try is not backed off from.
        before = Added > 0 ? before with { Failures = 0, FailingSince = null } : before;
        var health = failure is null
            ? new SourceHealth(now, now)
            : new SourceHealth(now, before.LastSuccess, Error: failure.Message, Failures: before.Failures + 1)
            {
                NeedsLogin = failure.NeedsLogin,
                FailingSince = before.FailingSince ?? now,
            };
        health = health with
        {
            WaitUntil = Web.MustWait ? Web.NotBefore : null,
            Gap = now - before.Gap?.At < GapShownFor ? before.Gap : null,
        };
        var due =
            now
            + PollTiming.Rest(
                current.Source.Settings,
                health,
                Web.FreshUntil - now ?? TimeSpan.Zero,
                Random.Shared.NextDouble()
            );
        return (current with { Moves = Web.Moves })
            .With(health)
            .DueAt(failure is null && WantedAt < due ? WantedAt.Value : due);
    }
}
