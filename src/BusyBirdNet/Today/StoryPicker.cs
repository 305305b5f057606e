using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Today;

/// <summary>An unread story that Today may list.</summary>
/// <param name="Entry">The status that leads it.</param>
/// <param name="Worth">Its level, and less than one more for how it compares with others of that level.</param>
internal sealed record Candidate(StatusEntry Entry, double Worth)
{
    // A feed may carry two sentences of a long article, and even the shortest post takes a moment.
    public const int MinArticleSeconds = 45;
    private const int MinPostSeconds = 15;

    public int Seconds => SecondsFor(Entry);

    /// <summary>What scripts post has no source, and goes by its author.</summary>
    public (long Source, string Author) Publisher =>
        (Entry.Source, Entry.Source == SourceHash.None ? Entry.Author : "");

    public static int SecondsFor(StatusEntry entry) =>
        Math.Max(entry.ReadingSeconds, entry.IsTitled ? MinArticleSeconds : MinPostSeconds);
}

/// <summary>Fills a length of time with the best stories, and lets no source take over.</summary>
internal static class StoryPicker
{
    // A source's third story is worth as much as another source's first of one level lower.
    private const double CostOfRepeat = 0.5;

    // A source's first story may take half of the time, and with its others a third.
    private const double MaxShareOfOneStory = 0.5;
    private const double MaxShareOfOneSource = 1.0 / 3;

    public static List<Candidate> Pick(IReadOnlyList<Candidate> candidates, int seconds)
    {
        var sources = candidates.GroupBy(story => story.Publisher).Select(stories => new SourceQueue(stories)).ToList();

        // With fewer than three sources, each has an even share.
        var evenShare = 1.0 / Math.Max(sources.Count, 1);
        var maxForStory = seconds * Math.Max(MaxShareOfOneStory, evenShare);
        var maxForSource = seconds * Math.Max(MaxShareOfOneSource, evenShare);

        var picks = new List<Candidate>();
        var secondsLeft = seconds;
        while (sources.Count > 0)
        {
            var best = sources.MaxBy(source => source.NextWorth)!;
            var story = best.Waiting.Dequeue();
            if (story.Seconds > secondsLeft && secondsLeft < Candidate.MinArticleSeconds)
            {
                // What fitted into the last seconds would be picked for being short, not for being good.
                break;
            }

            var allowance = best.PickedCount == 0 ? maxForStory : maxForSource - best.PickedSeconds;
            if (story.Seconds <= Math.Min(secondsLeft, allowance))
            {
                picks.Add(story);
                secondsLeft -= story.Seconds;
                best.PickedCount++;
                best.PickedSeconds += story.Seconds;
            }

            if (best.Waiting.Count == 0)
            {
                sources.Remove(best);
            }
        }

        return picks;
    }

    private sealed class SourceQueue(IEnumerable<Candidate> stories)
    {
        public Queue<Candidate> Waiting { get; } = new(stories.OrderByDescending(story => story.Worth));

        public int PickedCount { get; set; }

        public int PickedSeconds { get; set; }

        public double NextWorth => Waiting.Peek().Worth - (PickedCount * CostOfRepeat);
    }
}
