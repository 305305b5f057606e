using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Stories;

/// <summary>
/// Finds the articles that tell one piece of news under different links. It goes through arrivals in their order, off
/// the write path, and joins each to an earlier story or to none. So a later arrival never regroups earlier ones.
/// </summary>
public sealed class SameNews(IStatusStore store, TimelineCatalog timelines, IDocumentStore documents)
{
    private const string ProgressKind = "newsProgress";
    private const string ProgressKey = "matchedUpTo";

    // After a start, this much of what arrived before is read again to compare with.
    private const long SecondsRecalled = 3 * 24 * 3600;

    // Going through a few arrivals again after a restart costs less than a write for each poll.
    private const int MaxUnsavedArrivals = 1_000;

    // A page takes up this many arrivals itself, rather than show a story twice.
    private const int MaxArrivalsForPage = 500;
    private static readonly TimeSpan MaxWaitForPage = TimeSpan.FromMilliseconds(100);

    private readonly Lock matching = new();
    private readonly NewsJoins joins = new(documents);
    private readonly Queue<NewsJoin> unsaved = new();
    private NewsWindow? window;
    private long? savedUpTo;
    private long matchedUpTo;

    /// <summary>The last arrival that has been matched, after matching the rest if that is quick.</summary>
    public long CatchUpIfQuick()
    {
        if (!matching.TryEnter(MaxWaitForPage))
        {
            return Interlocked.Read(ref matchedUpTo);
        }

        try
        {
            ReadProgress();
            if (store.LastSequence - matchedUpTo <= MaxArrivalsForPage)
            {
                MatchArrivals(CancellationToken.None);
            }

            return matchedUpTo;
        }
        finally
        {
            matching.Exit();
        }
    }

    /// <summary>Matches every arrival.</summary>
    public void CatchUp(CancellationToken cancellation)
    {
        lock (matching)
        {
            ReadProgress();
            MatchArrivals(cancellation);
        }
    }

    /// <summary>Stores the new joins, and returns the articles that they joined. Calls must not overlap.</summary>
    public async Task<IReadOnlyList<StatusEntry>> SaveAsync()
    {
        List<NewsJoin> made;
        long upTo;
        lock (matching)
        {
            made = [.. unsaved];
            upTo = matchedUpTo;
        }

        await Task.WhenAll(made.Select(joins.SaveAsync));
        lock (matching)
        {
            made.ForEach(_ => unsaved.Dequeue());
        }

        if (window is not null && upTo - savedUpTo > MaxUnsavedArrivals)
        {
            await joins.RemoveAsync(join => store.Find(join.Sequence) is null);
            await documents.WriteAsync(ProgressKind, ProgressKey, new Progress(upTo));
            savedUpTo = upTo;
        }

        return [.. store.FindAll(made.Select(join => join.Sequence))];
    }

    /// <inheritdoc cref="NewsJoins.SubjectsOf"/>
    internal IReadOnlyList<long> SubjectsOf(long story, long upTo) =>
        joins.SubjectsOf(StoryKey.WithoutPublisher(story), upTo);

    private void ReadProgress()
    {
        if (savedUpTo is null)
        {
            savedUpTo = documents.Read<Progress>(ProgressKind, ProgressKey)?.MatchedUpTo ?? 0;
            Interlocked.Exchange(ref matchedUpTo, savedUpTo.Value);
        }
    }

    private void MatchArrivals(CancellationToken cancellation)
    {
        var lastSequence = store.LastSequence;
        if (lastSequence <= matchedUpTo)
        {
            return;
        }

        // Of a very large import, only the end is matched.
        var articles = ListArticles(after: Math.Max(matchedUpTo, lastSequence - NewsWindow.Capacity), lastSequence);
        foreach (var article in articles)
        {
            cancellation.ThrowIfCancellationRequested();
            window ??= RecallArticlesBefore(article);
            Join(article, Compare(article, window));
            Interlocked.Exchange(ref matchedUpTo, article.Sequence);
        }

        Interlocked.Exchange(ref matchedUpTo, lastSequence);
    }

    private NewsWindow RecallArticlesBefore(StatusEntry first)
    {
        var recalled = new NewsWindow();
        var earlier = ListArticles(after: first.Sequence - NewsWindow.Capacity, upTo: first.Sequence - 1);
        foreach (var article in earlier.Where(article => first.ArrivedAt - article.ArrivedAt < SecondsRecalled))
        {
            Compare(article, recalled);
        }

        return recalled;
    }

    private IEnumerable<StatusEntry> ListArticles(long after, long upTo)
    {
        var grouping = timelines.All.Where(timeline => timeline.Settings.GroupStories);
        var query = new StatusQuery([.. grouping.Select(timeline => timeline.Id)]) { UpTo = upTo };
        return store.Arrived(query, after, int.MaxValue).Where(entry => entry.IsTitled && entry.Story != StoryKey.None);
    }

    /// <summary>Takes the article into the window, and returns the story that it tells, if any.</summary>
    private long? Compare(StatusEntry article, NewsWindow articles)
    {
        if (articles.Has(article) || store.Load(article) is not { } status)
        {
            return null;
        }

        using var json = status.ParseToRead();
        return articles.Add(article, NewsText.Of(json.RootElement.Shown()));
    }

    private void Join(StatusEntry article, long? story)
    {
        var subject = StoryKey.WithoutPublisher(article.Story);
        if (story is null || joins.HasJoined(subject) || joins.HasJoined(story.Value))
        {
            return;
        }

        var join = new NewsJoin(article.Sequence, subject, story.Value);
        if (joins.TryAdd(join))
        {
            unsaved.Enqueue(join);
        }
    }

    private sealed record Progress(long MatchedUpTo);
}
