using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.GoogleReader;

/// <summary>
/// One page of a stream, as <c>n</c>, <c>xt</c>, <c>it</c>, <c>ot</c>, <c>nt</c>, <c>r</c> and <c>c</c> ask for it.
/// Items are listed by date, an order that no mark changes, so that marking between two pages skips nothing.
/// </summary>
internal sealed class ItemPage(AppRequest request, IStatusStore store, ArrivalTimes arrivals)
{
    private const int DefaultSize = 20;

    // A continuation is a 1, a date and a sequence number. Digits alone need no escaping in any app.
    private const int SequenceDigits = 10;
    private const int DateDigits = 12;
    private static readonly long EarliestDate = DateTimeOffset.MinValue.ToUnixTimeSeconds();
    private static readonly long LatestDate = DateTimeOffset.MaxValue.ToUnixTimeSeconds();

    private readonly AppParameters parameters = request.Parameters;

    /// <summary>Where the next page starts, once this one has been read to its end. Null on the last page.</summary>
    public string? Continuation { get; private set; }

    /// <summary>Checks the parameters at once, and reads the items as they are asked for.</summary>
    public IEnumerable<StatusEntry> List(string streamId)
    {
        var size = parameters.Number("n") ?? DefaultSize;
        var stream = Position(Narrow(FindStream(streamId)));
        var minLevel = stream.Query.MinLevel;
        if (parameters.Time("nt") is { } until)
        {
            stream = stream.Where(entry => arrivals.SecondOf(entry, minLevel) <= until.Seconds);
        }

        var items = parameters.Time("ot") is { } since ? arrivals.ListSince(stream, since.Seconds) : stream.Walk(store);
        return TakePage(items, size);
    }

    private static string FormatContinuation(StatusEntry next) =>
        string.Create(CultureInfo.InvariantCulture, $"1{next.CreatedAt - EarliestDate:D12}{next.Sequence:D10}");

    private IEnumerable<StatusEntry> TakePage(IEnumerable<StatusEntry> items, long size)
    {
        var count = 0L;
        foreach (var item in items)
        {
            if (count == size)
            {
                Continuation = FormatContinuation(item);
                yield break;
            }

            count++;
            yield return item;
        }
    }

    private ItemStream FindStream(string streamId)
    {
        if (
            !streamId.StartsWith("user/", StringComparison.Ordinal)
            && !streamId.StartsWith(StreamIds.FeedPrefix, StringComparison.Ordinal)
        )
        {
            throw new RefusedException($"{Excerpt.Quote(streamId)} is not a stream, which starts with feed/ or user/.");
        }

        // An app may still have a feed that was removed here, and an error would end its whole sync.
        return request.View.FindStream(streamId) ?? ItemStream.Empty;
    }

    private ItemStream Narrow(ItemStream stream)
    {
        foreach (var id in parameters.All("xt").Select(StreamIds.Normalize).Distinct())
        {
            stream = id switch
            {
                StreamIds.Read => stream.InState(AckState.Unacked),
                StreamIds.Unread => stream.InState(AckState.Acked),
                StreamIds.KeptUnread => stream,
                _ when request.View.FindStream(id) is { } excluded => stream.Where(entry => !excluded.Contains(entry)),
                _ => stream,
            };
        }

        var included = parameters.All("it").Distinct().Select(request.View.FindStream).OfType<ItemStream>();
        return included.Aggregate(stream, (narrowed, other) => narrowed.Intersect(other));
    }

    private ItemStream Position(ItemStream stream)
    {
        var isOldestFirst = parameters["r"] == "o";
        var from = parameters["c"] is { } continuation ? FindStart(continuation, isOldestFirst) : null;
        return stream with { Query = stream.Query with { Reversed = isOldestFirst, From = from } };
    }

    private StatusEntry FindStart(string continuation, bool isOldestFirst)
    {
        var isWellFormed =
            continuation.Length == 1 + DateDigits + SequenceDigits && continuation.All(char.IsAsciiDigit);
        if (!isWellFormed)
        {
            throw new RefusedException(
                $"c must be a continuation from this server, not {Excerpt.Quote(continuation)}."
            );
        }

        var date = EarliestDate + long.Parse(continuation.AsSpan(1, DateDigits), CultureInfo.InvariantCulture);
        var sequence = long.Parse(continuation.AsSpan(1 + DateDigits), CultureInfo.InvariantCulture);
        if (store.Find(sequence) is { } entry && entry.CreatedAt == date)
        {
            return entry;
        }

        // The item has been removed. Starting with all of its second may repeat a few ids, but skips none.
        var boundary = Math.Min(isOldestFirst ? date : date + 1, LatestDate);
        return StatusEntry.DateBoundary(DateTimeOffset.FromUnixTimeSeconds(boundary));
    }
}
