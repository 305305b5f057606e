using System.Globalization;

namespace BusyBirdNet.Core.Stories;

/// <summary>That one article tells the news of an earlier one. It is stored.</summary>
/// <param name="Sequence">The later article's.</param>
/// <param name="Subject">The later article's <see cref="StoryKey"/>, without its publisher.</param>
/// <param name="Story">The same of the earlier one.</param>
internal sealed record NewsJoin(long Sequence, long Subject, long Story);

/// <summary>The joins that have been made, in memory and as a document each. They are read on first use.</summary>
internal sealed class NewsJoins(IDocumentStore documents)
{
    private const string DocumentKind = "newsJoins";

    private readonly Lock sync = new();
    private readonly Dictionary<long, NewsJoin> bySubject = [];
    private readonly Dictionary<long, List<NewsJoin>> byStory = [];
    private bool isLoaded;

    /// <summary>The subjects that are one story with this one, itself included.</summary>
    /// <param name="upTo">Joins of later arrivals are left out.</param>
    public IReadOnlyList<long> SubjectsOf(long subject, long upTo)
    {
        lock (sync)
        {
            Load();
            var story = bySubject.TryGetValue(subject, out var own) && own.Sequence <= upTo ? own.Story : subject;
            if (!byStory.TryGetValue(story, out var joins))
            {
                return [subject];
            }

            return [story, .. joins.Where(join => join.Sequence <= upTo).Select(join => join.Subject)];
        }
    }

    public bool HasJoined(long subject)
    {
        lock (sync)
        {
            Load();
            return bySubject.ContainsKey(subject);
        }
    }

    /// <summary>The join counts at once. It is not made if others have been joined to its subject.</summary>
    public bool TryAdd(NewsJoin join)
    {
        lock (sync)
        {
            Load();
            if (byStory.ContainsKey(join.Subject))
            {
                return false;
            }

            Index(join);
            return true;
        }
    }

    public Task SaveAsync(NewsJoin join) => documents.WriteAsync(DocumentKind, KeyOf(join), join);

    public Task RemoveAsync(Func<NewsJoin, bool> isObsolete)
    {
        lock (sync)
        {
            Load();
            var obsolete = bySubject.Values.Where(isObsolete).ToList();
            obsolete.ForEach(Unindex);
            return Task.WhenAll(obsolete.Select(join => documents.RemoveAsync(DocumentKind, KeyOf(join))));
        }
    }

    private static string KeyOf(NewsJoin join) => join.Sequence.ToString(CultureInfo.InvariantCulture);

    private void Load()
    {
        if (!isLoaded)
        {
            documents.ReadAll<NewsJoin>(DocumentKind).ToList().ForEach(Index);
            isLoaded = true;
        }
    }

    private void Index(NewsJoin join)
    {
        if (bySubject.TryAdd(join.Subject, join))
        {
            byStory.TryAdd(join.Story, []);
            byStory[join.Story].Add(join);
        }
    }

    private void Unindex(NewsJoin join)
    {
        bySubject.Remove(join.Subject);
        byStory[join.Story].Remove(join);
        if (byStory[join.Story].Count == 0)
        {
            byStory.Remove(join.Story);
        }
    }
}
