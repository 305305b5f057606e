using System.Globalization;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// Cuts a reading session into pages of rows. A status at or above the threshold gets a card, which also carries the
/// rest of its story. The statuses below the threshold between two cards fold into one "hidden" row.
/// </summary>
internal sealed class ReadingList(IStatusStore store, StoryGroups stories, Search search, RightOfWay rightOfWay)
{
    // A longer hidden run is counted without being read, so its count may include a status that another card carries.
    private const int MaxExactHiddenCount = 200;

    private const int MaxSearchCount = 1_000;

    // About this many headlines take the room of one card.
    private const int HeadlinesPerCard = 3;

    // History may have to pass over a long run of statuses that were marked read in bulk.
    private const int MinBatchWhenSkipping = 500;

    /// <summary>A page of cards, with the hidden runs between them.</summary>
    /// <param name="next">The <see cref="ListPage.Next"/> of the page before, or null for the first page.</param>
    public ListPage GetPage(ReadingView view, ReadingSession session, string? next = null)
    {
        rightOfWay.NotePage();
        var remaining = next is null ? session.FirstPart() : ListRange.Parse(next);
        var rows = new List<Row>();
        var cardsWanted = PageSize(view, session);
        while (true)
        {
            var shown = AtOrAboveThreshold(view, session, remaining);
            var cards = FindCards(view, session, shown, remaining, cardsWanted);
            foreach (var card in cards)
            {
                AddHiddenRow(rows, view, session, remaining with { Before = card.Entry });
                rows.Add(card);
                remaining = remaining with { After = card.Entry };
            }

            cardsWanted -= cards.Count;
            if (cardsWanted == 0)
            {
                return new ListPage(rows, Next: remaining.ToString());
            }

            // This part of the session has no more cards, but may end with a hidden run.
            AddHiddenRow(rows, view, session, remaining);
            if (!remaining.Fresh)
            {
                return new ListPage(rows);
            }

            // The fresh arrivals are all listed, so the page goes on with the older statuses.
            remaining = new ListRange(Fresh: false);
        }
    }

    /// <summary>A page of the cards that a hidden run holds, and a new hidden row for those that did not fit.</summary>
    public ListPage Unfold(ReadingView view, ReadingSession session, string run)
    {
        var range = ListRange.Parse(run);
        var hidden = BelowThreshold(view, session, range);
        var rows = FindCards(view, session, hidden, range, PageSize(view, session));
        if (rows.Count > 0)
        {
            AddHiddenRow(rows, view, session, range with { After = rows[^1].Entry });
        }

        return new ListPage(rows);
    }

    /// <summary>Builds rows again that the browser has had before. A row whose statuses are gone is left out.</summary>
    /// <param name="rowIds">For a card, its sequence number. For a hidden row, its <see cref="Row.Run"/>.</param>
    public ListPage Reload(ReadingView view, ReadingSession session, IEnumerable<string> rowIds)
    {
        var rows = new List<Row>();
        foreach (var rowId in rowIds)
        {
            if (!long.TryParse(rowId, CultureInfo.InvariantCulture, out var sequence))
            {
                AddHiddenRow(rows, view, session, ListRange.Parse(rowId));
                continue;
            }

            foreach (var entry in store.FindAll([sequence]))
            {
                // The status keeps its card even if another has come to lead its story.
                var card = view.IsToday ? CardLedBy(view, session, entry) : CardIfStoryLeader(view, session, entry);
                rows.Add(card ?? new Row(entry));
            }
        }

        return new ListPage(rows);
    }

    /// <summary>The unread statuses that would be on cards from the start of a range to the end of the list.</summary>
    public IEnumerable<StatusEntry> ListFrom(ReadingView view, ReadingSession session, ListRange start)
    {
        IEnumerable<StatusEntry> ListPart(ListRange range)
        {
            var unread = AtOrAboveThreshold(view, session, range) with { AckState = AckState.Unacked };
            return ListBetween(view, unread, range.After, before: null, count: int.MaxValue - 1);
        }

        ListRange[] parts = start.Fresh ? [start, new ListRange(Fresh: false)] : [start];
        return parts.SelectMany(ListPart).SelectMany(entry => StoryOf(view, session, entry));
    }

    /// <summary>A card that carries the rest of this status's story.</summary>
    public Row CardLedBy(ReadingView view, ReadingSession session, StatusEntry leader)
    {
        var others = StoryOf(view, session, leader).Where(member => member.Sequence != leader.Sequence);
        return new Row(leader) { Also = [.. others] };
    }

    /// <summary>The statuses of these cards, with the rest of their stories.</summary>
    public IEnumerable<StatusEntry> ListOnCards(ReadingView view, ReadingSession session, IEnumerable<long> keys) =>
        store.FindAll(keys).SelectMany(entry => StoryOf(view, session, entry));

    /// <summary>The entries that match the query and, if the view is a search, that search too.</summary>
    public IReadOnlyList<StatusEntry> List(ReadingView view, StatusQuery query, int count) =>
        view.Search is null ? store.List(query, count) : search.Find(view.Search, query, count);

    public int Count(ReadingView view, StatusQuery query) =>
        view.Search is null ? store.Count(query) : List(view, query, MaxSearchCount).Count;

    private static int PageSize(ReadingView view, ReadingSession session) =>
        view.Settings.PageSize * (session.Headlines ? HeadlinesPerCard : 1);

    private static StatusQuery AtOrAboveThreshold(ReadingView view, ReadingSession session, ListRange range)
    {
        var part = session.QueryForPart(view, range.Fresh);
        return part with { MinLevel = session.Threshold };
    }

    private static StatusQuery BelowThreshold(ReadingView view, ReadingSession session, ListRange range)
    {
        var part = session.QueryForPart(view, range.Fresh) with { From = range.After };
        if (session.Threshold == ReadingSession.NoThreshold)
        {
            // Nothing is below the lowest level, and no status is within these bounds.
            return part with { MinLevel = int.MaxValue, MaxLevel = int.MinValue };
        }

        return part with
        {
            MinLevel = int.MinValue,
            MaxLevel = session.Threshold - 1,
        };
    }

    /// <summary>Up to <paramref name="count"/> cards for the statuses of the query that lie in the range.</summary>
    private List<Row> FindCards(ReadingView view, ReadingSession session, StatusQuery query, ListRange range, int count)
    {
        var cards = new List<Row>();
        var after = range.After;

        // Not every status gets a card, so one batch of entries may not be enough.
        while (cards.Count < count)
        {
            var batchSize = Math.Max(count - cards.Count, session.SkipBulk ? MinBatchWhenSkipping : 0);
            var entries = ListBetween(view, query, after, range.Before, batchSize);
            var listed = entries.Where(entry => !session.SkipBulk || !entry.Traits.HasFlag(StatusTraits.AckedInBulk));
            var found = listed.Select(entry => CardIfStoryLeader(view, session, entry)).OfType<Row>();
            cards.AddRange(found.Take(count - cards.Count));
            if (entries.Count < batchSize)
            {
                break;
            }

            after = entries[^1];
        }

        return cards;
    }

    /// <summary>The first entries that lie strictly between two others. Null is no bound.</summary>
    private List<StatusEntry> ListBetween(
        ReadingView view,
        StatusQuery query,
        StatusEntry? after,
        StatusEntry? before,
        int count
    )
    {
        var compare = query.Order;

        // From is inclusive, so one more entry is asked for.
        return List(view, query with { From = after }, count + 1)
            .Where(entry => after is null || compare(after, entry) < 0)
            .Where(entry => before is null || compare(entry, before) < 0)
            .Take(count)
            .ToList();
    }

    /// <summary>The entry's card, or null if another status leads the story and so carries this one.</summary>
    private Row? CardIfStoryLeader(ReadingView view, ReadingSession session, StatusEntry entry)
    {
        var story = StoryOf(view, session, entry).OrderByDescending(member => LeaderRank(member, session)).ToList();
        var leader = story[0];
        if (leader.Sequence != entry.Sequence)
        {
            return null;
        }

        return new Row(entry) { Also = story[1..] };
    }

    /// <summary>
    /// The status with the highest rank leads its story. The fields are compared in order. Learned levels change while
    /// a
    /// list is read, and so have no part in it beyond the threshold.
    /// </summary>
    private static (bool IsShown, bool IsFresh, int Level, bool IsArticle, ushort Length, long Age) LeaderRank(
        StatusEntry entry,
        ReadingSession session
    )
    {
        var isShown = entry.Level >= session.Threshold;
        var isFresh = entry.Sequence > session.FreshSince;
        return (
            isShown,
            isFresh,
            Level: entry.BaseLevel,
            IsArticle: entry.IsTitled,
            Length: entry.ReadingSeconds,
            Age: -entry.Sequence
        );
    }

    /// <summary>The statuses that share one card with the entry, and the entry itself.</summary>
    private IEnumerable<StatusEntry> StoryOf(ReadingView view, ReadingSession session, StatusEntry entry)
    {
        if (!view.IsTimeline && !view.IsToday)
        {
            return [entry];
        }

        var timelineIds = view.Timelines.Select(timeline => timeline.Id);
        var story = stories.Of(entry, timelineIds, session.MatchedUpTo);
        return story.Where(other => SharesCard(entry, other, session)).Append(entry);
    }

    private static bool SharesCard(StatusEntry entry, StatusEntry other, ReadingSession session)
    {
        // Read and unread are kept apart, so that a card never hides an unread status behind a read one.
        if (other.Sequence == entry.Sequence || other.IsAcked != entry.IsAcked)
        {
            return false;
        }

        var arrivedInTime = other.Sequence <= session.UpTo;
        var wasAckedBeforeOpening = other.AckedAt < session.OpenedAt;
        return arrivedInTime && (session.ShowAcked || !wasAckedBeforeOpening);
    }

    /// <summary>Adds a row for the range's statuses that are below the threshold, if there are any.</summary>
    private void AddHiddenRow(List<Row> rows, ReadingView view, ReadingSession session, ListRange range)
    {
        var count = CountHidden(view, session, range);
        if (count > 0)
        {
            rows.Add(new Row(Entry: null, Run: range.ToString(), Hidden: count));
        }
    }

    private int CountHidden(ReadingView view, ReadingSession session, ListRange range)
    {
        if (session.Threshold == ReadingSession.NoThreshold)
        {
            return 0;
        }

        var hidden = BelowThreshold(view, session, range);
        var statusCount = store.Count(hidden, range.Before);
        if (statusCount is 0 or > MaxExactHiddenCount)
        {
            return statusCount;
        }

        return FindCards(view, session, hidden, range, statusCount).Count;
    }
}
