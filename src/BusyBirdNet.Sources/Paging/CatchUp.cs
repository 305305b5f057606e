namespace BusyBirdNet.Sources.Paging;

/// <summary>Part of a stream, newest first.</summary>
/// <param name="Next">What asks for the page after it; null at the end.</param>
internal sealed record StreamPage(IReadOnlyList<ListedStatus> Statuses, string? Next)
{
    /// <summary>No later page holds a position above this. The last status's, unless the server sorts by something it does not show.</summary>
    public string? Bottom { get; init; } = Statuses.LastOrDefault(status => status.Position is not null)?.Position;
}

/// <summary>
/// Reads a stream from its top down to what earlier polls brought. Its place is stored with each page, so a failure or
/// a restart resumes there. Going down rather than up shows where a server's memory ends, and reads recent edits again.
/// </summary>
/// <param name="read">Gives the top page for null.</param>
internal sealed class CatchUp(Poll poll, string title, Func<string?, Task<StreamPage>> read)
{
    public const int FirstCount = 40;

    private const int PagesPerPoll = 10;

    /// <summary>The pause before a long catch-up goes on.</summary>
    public static TimeSpan Breather { get; } = TimeSpan.FromSeconds(20);

    /// <summary>Where in the cursor its place is kept.</summary>
    public string Slot { get; init; } = "trail";

    /// <summary>False where positions say nothing of arrival. Paging then ends at a page with a known status, or with the poll.</summary>
    public bool IsOrdered { get; init; } = true;

    /// <summary>False where a list that ends early has lost nothing.</summary>
    public bool ReportsGaps { get; init; } = true;

    public static int Compare(string one, string other) =>
        one.Length != other.Length ? one.Length.CompareTo(other.Length) : string.CompareOrdinal(one, other);

    public async Task RunAsync(CancellationToken cancellation)
    {
        if (poll.Recall<Trail>(Slot) is not { } trail)
        {
            await StartAsync(cancellation);
            return;
        }

        var (topIsRead, lastId) = (false, (string?)null);
        for (var pages = 0; trail.Hole is not null || !topIsRead; pages++)
        {
            if (pages == PagesPerPoll || poll.Web.MustWait)
            {
                poll.ComeBackAt(poll.Clock.GetUtcNow() + Breather);
                return;
            }

            var hole = trail.Hole ?? new Hole(null, trail.Newest, Touched: false);
            var page = hole.Next is null
                ? await read(null)
                : (await poll.ReadOlderAsync(() => read(hole.Next), () => read(null))).Page ?? new StreamPage([], null);
            topIsRead |= hole.Next is null;

            // Some servers answer every page past the end with the last one.
            var bottomId = page.Statuses is [.., var last] ? last.Id : null;
            var ended =
                page.Next is null
                || page.Next == hole.Next
                || (hole.Next is not null && bottomId is not null && bottomId == lastId);
            var touched =
                hole.Touched || page.Statuses.Any(status => status.Position is { } at && Compare(at, hole.Until) <= 0);
            var met = IsOrdered
                ? page.Bottom is { } bottom && Compare(bottom, hole.Until) < 0
                : pages + 1 == PagesPerPoll || page.Statuses.Any(status => poll.WasListed(status.Id));
            var missed =
                IsOrdered
                && ReportsGaps
                && ended
                && !met
                && !touched
                && hole.Until.Length > 0
                && (hole.Next is not null || page.Statuses.Count > 0);

            (trail, lastId) = (
                new Trail(
                    Highest(page, trail.Newest),
                    trail.Floor,
                    met || ended ? null : new Hole(page.Next, hole.Until, touched)
                ),
                bottomId
            );
            await StoreAsync(
                page,
                trail,
                missed
                    ? new Gap(
                        "The server does not reach back to the last status that was read from it.",
                        IsAnnounced: true
                    )
                    : null,
                cancellation
            );
        }
    }

    private static string Highest(StreamPage page, string known) =>
        page
            .Statuses.Select(status => status.Position)
            .OfType<string>()
            .Aggregate(known, (one, other) => Compare(one, other) < 0 ? other : one);

    private async Task StartAsync(CancellationToken cancellation)
    {
        var page = await read(null);
        var recent = page.Statuses.Select(status => status.Position).OfType<string>().Take(FirstCount).ToList();
        var floor =
            IsOrdered && recent.Count > 0 && (page.Next is not null || page.Statuses.Count > FirstCount)
                ? recent.Min(Comparer<string>.Create(Compare))!
                : "";
        await StoreAsync(page, new Trail(Highest(page, ""), floor, null), null, cancellation);
    }

    private Task<int> StoreAsync(StreamPage page, Trail trail, Gap? gap, CancellationToken cancellation)
    {
        poll.Remember(Slot, trail);
        var statuses = page.Statuses.Where(status => status.Position is not { } at || Compare(at, trail.Floor) >= 0);
        return poll.StoreAsync(new Listing(title, [.. statuses]) { Gap = gap }, cancellation);
    }

    /// <param name="Floor">What lies below was old at the first poll.</param>
    private sealed record Trail(string Newest, string Floor, Hole? Hole);

    /// <summary>The stretch from the page <paramref name="Next"/> down to the position <paramref name="Until"/>, which is still to be read.</summary>
    /// <param name="Touched">That position has been seen. Others may share it, so paging goes on until one below.</param>
    private sealed record Hole(string? Next, string Until, bool Touched);
}
