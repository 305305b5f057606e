using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning;

namespace BusyBirdNet.Today;

/// <summary>Finds the unread stories that Today chooses among, each once, and says what each is worth.</summary>
internal sealed class TodayCandidates(
    IStatusStore store,
    ISourceCounts sourceCounts,
    StoryGroups stories,
    Learner learner,
    TimeProvider clock
)
{
    private const int HighestPerTimeline = 300;

    // A timeline of few sources has to offer more of each, to fill the time.
    private const int MinNewestPerSource = 3;
    private const int NewestPerTimeline = 200;

    // These add up to less than one, so that a level always comes first.
    private const double InterestPart = 0.45;
    private const double FreshnessPart = 0.35;
    private const double SeveralSourcesPart = 0.15;

    private const double UnknownInterest = 0.5;
    private const double SecondsThatHalveFreshness = 24 * 3600;

    public List<Candidate> Find(IReadOnlyList<Timeline> timelines)
    {
        var timelineIds = timelines.Select(timeline => timeline.Id).ToList();
        var interest = learner.Interest;
        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        var told = new HashSet<long>();
        var toldIds = new HashSet<(string Id, long CreatedAt)>();
        var candidates = new List<Candidate>();

        // The first status of a story in this order leads it.
        var entries = timelines
            .SelectMany(ListUnread)
            .OrderByDescending(entry => (entry.Level, entry.IsTitled, entry.ReadingSeconds));
        foreach (var entry in entries.Where(entry => !told.Contains(entry.Sequence)))
        {
            var story = stories.Of(entry, timelineIds);
            told.UnionWith(story.Select(member => member.Sequence));

            // A rule's copy is known by its id, even where timelines do not group stories.
            var isCopy = !toldIds.Add((entry.Id, entry.CreatedAt));
            var wasRead = story.Any(member => member.IsOpened && member.IsAcked);
            if (!isCopy && !wasRead)
            {
                var interestOf = interest.TryGetValue(entry.Sequence, out var learned) ? learned : UnknownInterest;
                candidates.Add(new Candidate(entry, WorthOf(entry, story, interestOf, now)));
            }
        }

        return candidates;
    }

    private static double WorthOf(StatusEntry entry, IReadOnlyList<StatusEntry> story, double interest, long now)
    {
        var freshness = 1 / (1 + (Math.Max(0, now - entry.CreatedAt) / SecondsThatHalveFreshness));
        var hasSeveralSources = story.DistinctBy(member => member.Story).Count() > 1;
        return entry.Level
            + (interest * InterestPart)
            + (freshness * FreshnessPart)
            + (hasSeveralSources ? SeveralSourcesPart : 0);
    }

    /// <summary>
    /// The newest of the highest levels, and of each source, so that a busy source cannot crowd others out.
    /// </summary>
    private IEnumerable<StatusEntry> ListUnread(Timeline timeline)
    {
        var levels = store.Counts(timeline.Id).Levels.Select(count => count.Level);
        var unread = new StatusQuery(timeline.Id) { AckState = AckState.Unacked, ByDate = true };
        var highest = levels
            .SelectMany(level => store.List(unread with { MinLevel = level, MaxLevel = level }, HighestPerTimeline))
            .Take(HighestPerTimeline);

        var sources = sourceCounts.Totals(timeline.Id).Where(source => source.Value.Unacked > 0).ToList();
        var perSource = MinNewestPerSource + (NewestPerTimeline / Math.Max(sources.Count, 1));
        var newest = sources.SelectMany(source => store.List(unread with { Source = source.Key }, perSource));

        // What the timeline folds away by default is left out.
        return highest.Concat(newest).Where(entry => entry.Level >= timeline.Settings.Threshold);
    }
}
