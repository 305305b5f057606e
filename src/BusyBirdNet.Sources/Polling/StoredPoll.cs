using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A poll of a source in the catalog. It stores statuses first, and then the source's progress.</summary>
internal sealed class StoredPoll(
    TrackedSource tracked,
    PollHttpSession web,
    SourceCatalog catalog,
    Delivery delivery,
    TimeProvider clock
) : Poll(tracked.Source.Settings, web, tracked.Cursor, clock)
{
    private const string UserStream = "user";
    private const int FailuresWhenStuck = 5;

    // Two failures a day apart may only mean that the machine slept.
    private const int MinFailuresToAnnounce = 3;

    private static readonly TimeSpan AnnounceAfter = TimeSpan.FromDays(1);
    private static readonly TimeSpan GapShownFor = TimeSpan.FromDays(7);
    private static readonly TimeSpan LiveSaveInterval = TimeSpan.FromSeconds(30);

    private ListedIds? listed;
    private ListedIds? unsavedListed;
    private DateTimeOffset? lastSaved;

    public int Added { get; private set; }

    protected override bool IsStuck => Added == 0 && tracked.Source.Health.Failures >= FailuresWhenStuck;

    private ListedIds Listed => listed ??= catalog.ReadListed(tracked.Source.Id);

    private bool IsLive => Settings.ChosenStream?.IsLive == true;

    public override bool WasListed(string key) => Listed.Contains(key);

    public override async Task<int> StoreAsync(Listing listing, CancellationToken cancellation)
    {
        var now = Clock.GetUtcNow();
        var added = 0;
        if (listing.Statuses.Count > 0)
        {
            added = await DeliverAsync(listing.Statuses, now, cancellation);
            Added += added;
            NoteListed(listing.Statuses);
        }

        if (Settings.ChosenStream?.Name == UserStream && (Icon is null || added > 0))
        {
            Icon = SourceIcons.AvatarOfFirstAuthor(listing.Statuses) ?? Icon;
        }

        if (listing.Gap is { IsAnnounced: true } gap)
        {
            var day = now.ToUnixTimeSeconds() / TimeSpan.SecondsPerDay;
            await AnnounceAsync($"gap:{day}", $"Some statuses may be missing. {gap.Cause}", listing.Title);
        }

        // A live stream has no place to resume from, and would otherwise write its progress many times a second.
        var maySkipSave = IsLive && listing.Gap is null && now - lastSaved < LiveSaveInterval;
        if (!maySkipSave)
        {
            await catalog.RecordAsync(tracked, current => WithProgress(current, listing, now), unsavedListed);
            unsavedListed = null;
            lastSaved = now;
        }

        return added;
    }

    /// <summary>Records how the poll ended, and when the next is due.</summary>
    public async Task FinishAsync(SourceException? failure)
    {
        await catalog.RecordAsync(tracked, current => WithOutcome(current, failure), unsavedListed);

        var health = catalog.Find(tracked.Source.Id)?.Health;
        if (health?.FailingSince is not { } since || health.Failures < MinFailuresToAnnounce)
        {
            return;
        }

        if (Clock.GetUtcNow() - since >= AnnounceAfter)
        {
            var text = $"This source has been failing for a day. {health.Error}";
            await AnnounceAsync($"failing:{since.ToUnixTimeMilliseconds()}", text, title: null);
        }
    }

    private IEnumerable<(string Key, string? Version)> KeysOf(ListedStatus status)
    {
        yield return (status.Id, status.Version);

        // The date is remembered as of the last change of content, as a feed may change the two in turn.
        var isUnchanged = Listed.Contains(status.Id, status.Version);
        if (status.Item is { DateVersion: not null } item && !(isUnchanged && Listed.Contains(item.DateMark)))
        {
            yield return (item.DateMark, item.DateVersion);
        }

        foreach (var mark in status.Marks)
        {
            yield return (mark, null);
        }
    }

    private async Task<int> DeliverAsync(
        IReadOnlyList<ListedStatus> statuses,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        statuses = delivery.MatchItems(tracked.Source, statuses, Listed);
        if (tracked.UnreadAtFirst is not { } unreadCount || !Listed.IsEmpty)
        {
            return await delivery.DeliverAsync(tracked.Source, statuses, Listed, cancellation);
        }

        var backlog = new Backlog(statuses, unreadCount);
        var added = await delivery.DeliverAsync(tracked.Source, backlog.WithOlderAcked(now), Listed, cancellation);
        await delivery.MarkAckedInBulkAsync(backlog.OlderIds, tracked.Source);
        return added;
    }

    private void NoteListed(IReadOnlyList<ListedStatus> statuses)
    {
        if (Listed.After(statuses.SelectMany(KeysOf)) is { } updated)
        {
            listed = updated;
            unsavedListed = updated;
        }
    }

    private Task AnnounceAsync(string key, string text, string? title)
    {
        var source = tracked.Source;
        var origin = Origin(title ?? source.FetchedTitle, site: null);
        return delivery.AnnounceAsync(source, $"source:{source.Id}:{key}", text, origin);
    }

    private TrackedSource WithProgress(TrackedSource current, Listing listing, DateTimeOffset now)
    {
        var health = current.Source.Health;
        if (listing.Gap is not null)
        {
            health = health with { Gap = new SourceGap(now, listing.Gap.Cause) };
        }

        // The poll of a live stream does not end, so each listing counts as a success.
        if (IsLive)
        {
            health = new SourceHealth(now, now, health.NextPoll, Polling: true) { Gap = health.Gap };
        }

        var source = current.Source with
        {
            FetchedTitle = listing.Title ?? current.Source.FetchedTitle,
            DetectedType = Settings.Kind.Name,
            Icon = SourceIcons.NullIfRevealing(Icon, Settings),
            Health = health,
        };
        return current with { Cursor = Cursor, Source = source };
    }

    private TrackedSource WithOutcome(TrackedSource current, SourceException? failure)
    {
        var now = Clock.GetUtcNow();
        var before = current.Source.Health;
        var health = failure is null ? new SourceHealth(now, now) : HealthAfterFailure(before, failure, now);
        health = health with
        {
            WaitUntil = Web.MustWait ? Web.NotBefore : null,
            Gap = now - before.Gap?.At < GapShownFor ? before.Gap : null,
        };

        var freshFor = (Web.FreshUntil - now) ?? TimeSpan.Zero;
        var due =
            now + PollTiming.DelayBeforeNextPoll(current.Source.Settings, health, freshFor, Random.Shared.NextDouble());
        due = PollTiming.PutOff(due, now, Web.RequestedInterval);
        if (failure is null && RequestedNextPoll < due)
        {
            due = RequestedNextPoll.Value;
        }

        var source = current.Source with { Icon = SourceIcons.NullIfRevealing(Icon, Settings), Health = health };
        return (current with { Redirects = Web.Redirects, Source = source }).DueAt(due);
    }

    private SourceHealth HealthAfterFailure(SourceHealth before, SourceException failure, DateTimeOffset now)
    {
        // There is no backing off from a long catch-up that gets further with each try.
        if (Added > 0)
        {
            before = before with { Failures = 0, FailingSince = null };
        }

        return new SourceHealth(now, before.LastSuccess, Error: failure.Message, Failures: before.Failures + 1)
        {
            NeedsLogin = failure.NeedsLogin,
            Gone = failure.Status == 410,
            UntrustedCertificate = failure.UntrustedCertificate,
            FailingSince = before.FailingSince ?? now,
        };
    }
}
