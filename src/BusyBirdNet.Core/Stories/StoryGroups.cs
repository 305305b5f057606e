using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Stories;

/// <summary>Finds the statuses that tell one story.</summary>
/// <param name="sameNews">Null goes by links alone.</param>
public sealed class StoryGroups(IStatusStore store, TimelineCatalog timelines, SameNews? sameNews)
{
    /// <summary>A link in more statuses than this is boilerplate, not a story.</summary>
    private const int MaxGroupSize = 200;

    public StoryGroups(IStatusStore store, TimelineCatalog timelines)
        : this(store, timelines, sameNews: null) { }

    /// <summary>
    /// The statuses in these timelines that tell the entry's story, the entry included; or else the entry alone.
    /// </summary>
    public IReadOnlyList<StatusEntry> Of(StatusEntry entry, IEnumerable<int> timelineIds) =>
        Of(entry, timelineIds, matchedUpTo: long.MaxValue);

    /// <param name="matchedUpTo">What <see cref="SameNews"/> found for later arrivals is left out.</param>
    public IReadOnlyList<StatusEntry> Of(StatusEntry entry, IEnumerable<int> timelineIds, long matchedUpTo)
    {
        if (entry.Story == StoryKey.None)
        {
            return [entry];
        }

        var groupingTimelineIds = timelineIds.Where(id => timelines.Find(id)?.Settings.GroupStories == true);
        var subjects = sameNews?.SubjectsOf(entry.Story, matchedUpTo) ?? [entry.Story];
        var sameStory = subjects
            .SelectMany(subject => store.Story(subject, groupingTimelineIds, MaxGroupSize + 1))
            .ToList();
        if (sameStory.Count is <= 1 or > MaxGroupSize)
        {
            return [entry];
        }

        // A publisher who uses one link again and again, as a signature or a show's page, is saying different things.
        var byPublisher = sameStory.GroupBy(other => (other.TimelineId, other.Story));
        var group = byPublisher.Where(statuses => statuses.Count() == 1).Select(statuses => statuses.First()).ToList();
        return group.Exists(other => other.Sequence == entry.Sequence) ? group : [entry];
    }

    /// <summary>
    /// Raises the level of the unacked statuses of each story to which the arrivals have brought a second publisher. No
    /// status is raised twice.
    /// </summary>
    public async Task BoostAsync(IEnumerable<StatusEntry> arrivals)
    {
        var arrivalsByTimeline = arrivals.GroupBy(entry => entry.TimelineId);
        foreach (var timelineArrivals in arrivalsByTimeline)
        {
            var timelineId = timelineArrivals.Key;
            var boost = timelines.Find(timelineId)?.Settings.StoryBoost ?? 0;
            if (boost > 0)
            {
                await store.UpdateAsync(() => FindGrouped(timelineArrivals, timelineId), entry => Boost(entry, boost));
            }
        }
    }

    private static StatusEntry Boost(StatusEntry entry, int boost)
    {
        if (entry.IsAcked || entry.Ruling?.Boost > 0)
        {
            return entry;
        }

        var ruling = entry.Ruling ?? new Ruling(0, Origin.Posted);
        return entry with { Level = Ruling.AddClamped(entry.Level, boost), Ruling = ruling with { Boost = boost } };
    }

    /// <summary>The members of every group that one of the arrivals is in.</summary>
    private IEnumerable<StatusEntry> FindGrouped(IEnumerable<StatusEntry> arrivals, int timelineId) =>
        arrivals.Select(entry => Of(entry, [timelineId])).Where(group => group.Count > 1).SelectMany(group => group);
}
