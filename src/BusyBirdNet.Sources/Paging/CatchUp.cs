namespace BusyBirdNet.Sources.Paging;

/// <summary>
/// Reads a stream from its top down to what earlier polls brought. Progress is stored with each page, so a failure or
/// a restart resumes there. Going down rather than up shows where a server's history ends, and picks up recent edits.
/// </summary>
/// <param name="read">Reads the page that a token asks for, or the top page for null.</param>
internal sealed class CatchUp(Poll poll, string title, Func<string?, Task<StreamPage>> read)
{
    /// <summary>How many statuses the first poll takes.</summary>
    public const int FirstPollCount = 40;

    public const string DefaultSlot = "trail";

    private const int PagesPerPoll = 10;

    // No server that forgets old statuses keeps fewer than this.
    private const int ShortestHistory = 20;

    private static readonly StreamPage GivenUp = new([], Next: null);

    private static readonly Gap HistoryEnded = new(
        "The server does not reach back to the last status that was read from it.",
        IsAnnounced: true
    );

    /// <summary>The pause before a long catch-up goes on.</summary>
    public static TimeSpan ResumeDelay { get; } = TimeSpan.FromSeconds(20);

    /// <summary>The slot of the cursor in which progress is kept.</summary>
    public string Slot { get; init; } = DefaultSlot;

    /// <summary>
    /// False if positions do not follow the order of arrival. Paging then ends at a page with a known status, or with
    /// the poll.
    /// </summary>
    public bool IsOrdered { get; init; } = true;

    /// <summary>False if a list that ends early has lost nothing.</summary>
    public bool ReportsGaps { get; init; } = true;

    /// <summary>Orders two values of <see cref="ListedStatus.Position"/>.</summary>
    public static int Compare(string one, string other) =>
        one.Length != other.Length ? one.Length.CompareTo(other.Length) : string.CompareOrdinal(one, other);

    public async Task RunAsync(CancellationToken cancellation)
    {
        if (poll.ReadCursor<Progress>(Slot) is not { } progress)
        {
            await RunFirstPollAsync(cancellation);
            return;
        }

        var hasReadTop = false;
        var countFromTop = 0;
        StreamPage? previous = null;
        for (var pages = 0; progress.Hole is not null || !hasReadTop; pages++)
        {
            if (pages == PagesPerPoll || poll.Web.MustWait)
            {
                poll.RequestPollAt(poll.Clock.GetUtcNow() + ResumeDelay);
                return;
            }

            // What an earlier poll left unread comes first. Then the range above the newest known status is read.
            var range = progress.Hole ?? new UnreadRange(Next: null, Until: progress.Newest, Touched: false);
            var page = await ReadPageAsync(range.Next);
            hasReadTop |= range.Next is null;
            countFromTop += hasReadTop ? page.Statuses.Count : 0;

            var isLastPage = IsLastPage(page, range, previous);
            var touched = range.Touched || Positions(page).Any(position => Compare(position, range.Until) <= 0);
            var isCaughtUp = IsCaughtUp(page, range, pagesRead: pages + 1);
            var endedEarly = isLastPage && !isCaughtUp && !touched;

            // A stream this short has forgotten nothing, so what was last read from it was deleted.
            var isShort = hasReadTop && countFromTop < ShortestHistory;
            var wasDeleted = isShort && !ReferenceEquals(page, GivenUp);
            var gap = endedEarly && !wasDeleted && CanShowGap(page, range) ? HistoryEnded : null;

            var stillUnread = isCaughtUp || isLastPage ? null : new UnreadRange(page.Next, range.Until, touched);
            progress = new Progress(HighestPosition(page, progress.Newest), progress.Floor, stillUnread);
            previous = page;
            await StoreAsync(page, progress, gap, cancellation);
        }
    }

    private static IEnumerable<string> Positions(StreamPage page) =>
        page.Statuses.Select(status => status.Position).OfType<string>();

    private static string HighestPosition(StreamPage page, string highestSoFar) =>
        Positions(page).Aggregate(highestSoFar, (one, other) => Compare(one, other) < 0 ? other : one);

    private static string? LastId(StreamPage? page) => page?.Statuses is [.., var last] ? last.Id : null;

    private static bool IsLastPage(StreamPage page, UnreadRange range, StreamPage? previous)
    {
        if (page.Next is null || page.Next == range.Next)
        {
            return true;
        }

        // Some servers answer every page past the end with the last one.
        var lastId = LastId(page);
        return range.Next is not null && lastId is not null && lastId == LastId(previous);
    }

    private bool IsCaughtUp(StreamPage page, UnreadRange range, int pagesRead)
    {
        if (IsOrdered)
        {
            return page.Bottom is not null && Compare(page.Bottom, range.Until) < 0;
        }

        return pagesRead == PagesPerPoll || page.Statuses.Any(status => poll.WasListed(status.Id));
    }

    /// <summary>Nothing has been missed if no status was ever read, or if the whole stream is empty.</summary>
    private bool CanShowGap(StreamPage page, UnreadRange range)
    {
        var streamIsEmpty = range.Next is null && page.Statuses.Count == 0;
        return IsOrdered && ReportsGaps && range.Until.Length > 0 && !streamIsEmpty;
    }

    /// <summary>An older page that has to be given up counts as the end of the stream.</summary>
    private async Task<StreamPage> ReadPageAsync(string? token)
    {
        if (token is null)
        {
            return await read(null);
        }

        var older = await poll.ReadOlderAsync(() => read(token), () => read(null));
        return older.Page ?? GivenUp;
    }

    private async Task RunFirstPollAsync(CancellationToken cancellation)
    {
        var page = await read(null);
        var recent = Positions(page).Take(FirstPollCount).ToList();
        var hasOlder = page.Next is not null || page.Statuses.Count > FirstPollCount;
        var floor = IsOrdered && recent.Count > 0 && hasOlder ? recent.Min(Comparer<string>.Create(Compare))! : "";
        var progress = new Progress(HighestPosition(page, ""), floor, Hole: null);
        await StoreAsync(page, progress, gap: null, cancellation);
    }

    private Task<int> StoreAsync(StreamPage page, Progress progress, Gap? gap, CancellationToken cancellation)
    {
        poll.WriteCursor(Slot, progress);
        var wanted = page.Statuses.Where(status =>
            status.Position is null || Compare(status.Position, progress.Floor) >= 0
        );
        return poll.StoreAsync(new Listing(title, [.. wanted]) { Gap = gap }, cancellation);
    }

    /// <summary>What is stored in the cursor.</summary>
    /// <param name="Newest">The highest position that has been read.</param>
    /// <param name="Floor">Statuses below this position were already old at the first poll, and are left out.</param>
    /// <param name="Hole">What is still to be read below <paramref name="Newest"/>.</param>
    private sealed record Progress(string Newest, string Floor, UnreadRange? Hole);

    /// <summary>From the page <paramref name="Next"/> down to the position <paramref name="Until"/>.</summary>
    /// <param name="Touched">That position has been seen. Others may share it, so paging goes on to one below.</param>
    private sealed record UnreadRange(string? Next, string Until, bool Touched);
}
