using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Core.Stories;

/// <summary>
/// The articles that arrived last, for a new one to be compared with. Only the first article of each story is kept, so
/// that a chain of fairly similar ones cannot join two different stories.
/// </summary>
internal sealed class NewsWindow
{
    public const int Capacity = 10_000;

    private const long MaxSecondsApart = 24 * 3600;

    // An opening that is this like the publisher's last is a show's or a site's standing introduction.
    private const double BoilerplateSimilarity = 0.7;

    private readonly Queue<Story> stories = new();
    private readonly HashSet<long> subjects = [];
    private readonly Dictionary<ushort, WordSet> lastOpenings = [];

    /// <summary>Whether another article with this one's link has been taken in.</summary>
    public bool Has(StatusEntry entry) => subjects.Contains(StoryKey.WithoutPublisher(entry.Story));

    /// <summary>
    /// Takes in an article, and returns the subject of the earlier story that it tells, if there is one.
    /// </summary>
    public long? Add(StatusEntry entry, NewsText text)
    {
        var publisher = (ushort)entry.Story;
        var previousOpening = lastOpenings.GetValueOrDefault(publisher);
        lastOpenings[publisher] = text.Opening;
        if (text.Opening.SimilarityTo(previousOpening) >= BoilerplateSimilarity)
        {
            text = text with { Opening = default };
        }

        if (FindStory(text, entry.CreatedAt, publisher) is { } story)
        {
            story.Publishers = [.. story.Publishers, publisher];
            return story.Subject;
        }

        Keep(new Story(StoryKey.WithoutPublisher(entry.Story), entry.CreatedAt, text) { Publishers = [publisher] });
        return null;
    }

    private Story? FindStory(NewsText text, long date, ushort publisher)
    {
        Story? best = null;
        var bestSimilarity = 0.0;
        foreach (var story in stories)
        {
            // A site that has told a story once is telling something new the next time.
            if (Math.Abs(story.Date - date) >= MaxSecondsApart || story.Publishers.Contains(publisher))
            {
                continue;
            }

            var similarity = NewsSimilarity.Of(text, story.Text);
            if (similarity > bestSimilarity)
            {
                best = story;
                bestSimilarity = similarity;
            }
        }

        return best;
    }

    private void Keep(Story story)
    {
        if (stories.Count == Capacity)
        {
            subjects.Remove(stories.Dequeue().Subject);
        }

        stories.Enqueue(story);
        subjects.Add(story.Subject);
    }

    private sealed record Story(long Subject, long Date, NewsText Text)
    {
        public required ushort[] Publishers { get; set; }
    }
}
