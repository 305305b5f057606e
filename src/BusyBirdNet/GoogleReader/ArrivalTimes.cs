using System.Collections.Concurrent;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.GoogleReader;

/// <summary>
/// When an item arrived, as an app sees it: when it was stored or, if that is later, when it rose to the lowest level
/// that the app asks for.
/// </summary>
internal sealed class ArrivalTimes(
    IStatusStore store,
    ArrivalIndex index,
    RiseLog rises,
    RecentCommits commits,
    TimeProvider clock
)
{
    // Up to this many arrivals are sorted in memory. With more, walking the stream costs less over all its pages.
    private const int MaxSortedArrivals = 5_000;

    private readonly ConcurrentDictionary<string, UnixTime> lastListingByToken = new();

    /// <summary>Call this before listing. Whatever the list lacks arrives no earlier than the returned time.</summary>
    public DateTimeOffset BeginListing(Token token)
    {
        rises.StartRecording();
        var now = clock.GetUtcNow();
        lastListingByToken[token.Id] = UnixTime.Of(now);
        index.Update();
        return now;
    }

    /// <summary>In Unix seconds.</summary>
    public long SecondOf(StatusEntry entry, int minLevel) => Math.Max(entry.ArrivedAt, RiseOf(entry, minLevel).Seconds);

    /// <summary>The stream's items that arrived in or after this Unix second, in the stream's order.</summary>
    public IEnumerable<StatusEntry> ListSince(ItemStream stream, long second)
    {
        var query = stream.Query;
        var recent = stream.Where(entry => SecondOf(entry, query.MinLevel) >= second);
        var after = index.LastSequenceBefore(second);
        var risen = rises.ListSince(second).FindAll(sequence => sequence <= after);
        if (store.LastSequence - after + risen.Count > MaxSortedArrivals)
        {
            return recent.Walk(store);
        }

        var order = query.Order;
        var candidates = store.Arrived(query, after, int.MaxValue).Concat(store.FindAll(risen));
        return candidates
            .Where(entry => recent.Contains(entry) && (query.From is null || order(query.From, entry) <= 0))
            .Order(Comparer<StatusEntry>.Create(order));
    }

    /// <summary>The stream's items that had arrived at the time that an app gives for marking all read.</summary>
    public ItemStream UpTo(ItemStream stream, UnixTime time, Token token)
    {
        index.Update();

        // A whole second is most likely the time of the app's newest item. Of that second, it has what it last listed.
        if (time.IsWholeSecond)
        {
            var lastListing = lastListingByToken.GetValueOrDefault(token.Id, new UnixTime(long.MaxValue));
            time = lastListing.Within(time.Seconds);
        }

        return stream.Where(entry => !ExactTimeOf(entry, stream.Query.MinLevel).IsAfter(time));
    }

    private UnixTime ExactTimeOf(StatusEntry entry, int minLevel)
    {
        var stored = commits.TimeOf(entry.Sequence) ?? default;
        return UnixTime.Later(stored.Within(entry.ArrivedAt), RiseOf(entry, minLevel));
    }

    private UnixTime RiseOf(StatusEntry entry, int minLevel) =>
        rises.Find(entry.Sequence) is { } rise && rise.Crossed(minLevel) ? new UnixTime(rise.At) : default;
}
