using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Stories;

/// <summary>Finds the statuses that tell one story.</summary>
public sealed class StoryGroups(IStatusStore store, TimelineCatalog timelines)
{
    /// <summary>A link in more statuses than this is a fixture, not a story.</summary>
    private const int Largest = 200;

    /// <summary>The statuses in these timelines that tell the entry's story, itself included; or itself alone.</summary>
    public IReadOnlyList<StatusEntry> Of(StatusEntry entry, IEnumerable<int> timelineIds)
    {
        if (
            entry.Story == 0
            || store.Story(
                entry.Story,
                timelineIds.Where(id => timelines.Find(id)?.Settings.GroupStories == true),
                Largest + 1
            )
                is not { Count: > 1 and <= Largest } told
        )
        {
            return [entry];
        }

        // Whoever uses one link again and again, as a signature or a show's page, is saying different things.
        List<StatusEntry> group =
        [
            .. told.GroupBy(other => (other.TimelineId, other.Story))
                .Where(voice => voice.Count() == 1)
                .Select(voice => voice.First()),
        ];
        return group.Exists(other => other.Sequence == entry.Sequence) ? group : [entry];
    }

    /// <summary>Raises, once, the unacked statuses of each story that the arrivals have brought a second voice to.</summary>
    internal async Task BoostAsync(IEnumerable<StatusEntry> arrivals)
    {
        foreach (var arrived in arrivals.GroupBy(entry => entry.TimelineId))
        {
            if (timelines.Find(arrived.Key)?.Settings.StoryBoost is not (> 0 and var boost))
            {
                continue;
            }

            await store.UpdateAsync(
                () =>
                    arrived
                        .Select(entry => Of(entry, [arrived.Key]))
                        .Where(group => group.Count > 1)
                        .SelectMany(group => group),
                entry =>
                    entry.IsAcked || entry.Ruling?.Boost > 0
                        ? entry
                        : entry with
                        {
                            Level = Ruling.Add(entry.Level, boost),
                            Ruling = (entry.Ruling ?? new Ruling(0, Origin.Posted)) with { Boost = boost },
                        }
            );
        }
    }
}
