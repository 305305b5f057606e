using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>
/// Reads the top of a registry's list again. A registry lists by date, so a post that it crawled late turns up below
/// the place where catching up stops.
/// </summary>
/// <param name="read">Reads the page that a token asks for, or the top page for null.</param>
internal sealed class LatePosts(Poll poll, Func<string?, Task<StreamPage>> read)
{
    private const string Slot = "window";
    private const int MaxPages = 5;

    private static readonly TimeSpan MaxLateness = TimeSpan.FromDays(7);

    public async Task RunAsync(CancellationToken cancellation)
    {
        var (statuses, bottom) = await ReadWindowAsync();
        if (poll.ReadCursor<string>(Slot) is { } floor)
        {
            // Whether a post at or below the first window's end is new cannot be told.
            var late = statuses.Where(status => status.Position is { } at && CatchUp.Compare(at, floor) > 0);
            await poll.StoreAsync(new Listing(null, [.. late]), cancellation);
            return;
        }

        // What the first window holds is only remembered, so that anything else which turns up in it is new.
        poll.WriteCursor(Slot, bottom ?? "");
        var old = statuses.ConvertAll(status => status with { State = ListedState.Withheld });
        await poll.StoreAsync(new Listing(null, old), cancellation);
    }

    /// <summary>The window's posts, and its lowest position, which is null if it is the whole list.</summary>
    private async Task<(List<ListedStatus> Statuses, string? Bottom)> ReadWindowAsync()
    {
        var page = await read(null);
        var statuses = page.Statuses.ToList();
        var seenIds = statuses.Select(status => status.Id).ToHashSet();
        for (var pagesRead = 1; page.Next is { } next; pagesRead++)
        {
            if (pagesRead == MaxPages || SpansMaxLateness(statuses) || poll.Web.MustWait)
            {
                return (statuses, LowestPosition(statuses));
            }

            var (older, _) = await poll.ReadOlderAsync(() => read(next), () => read(null));
            if (older is null)
            {
                return (statuses, LowestPosition(statuses));
            }

            // Some registries answer every page past the end with the last one.
            var unseen = older.Statuses.Where(status => seenIds.Add(status.Id)).ToList();
            if (unseen.Count == 0)
            {
                break;
            }

            statuses.AddRange(unseen);
            page = older;
        }

        return (statuses, null);
    }

    private static bool SpansMaxLateness(List<ListedStatus> statuses) =>
        statuses.Max(status => status.Date) - statuses.Min(status => status.Date) > MaxLateness;

    private static string? LowestPosition(List<ListedStatus> statuses) =>
        statuses.Min(status => status.Date).Position();
}
