using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Levels;

namespace BusyBirdNet.Learning;

/// <summary>Follows which timelines learn, and cleans up after those that have stopped.</summary>
internal sealed class LearningTimelines(
    TimelineCatalog timelines,
    LearningChoicesStore choices,
    Leveller leveller,
    HistoryRecorder recorder
)
{
    /// <summary>The timelines that learned at the last update.</summary>
    public IReadOnlyList<int> Ids => choices.Current.LevelledTimelineIds;

    /// <summary>Returns whether they had changed.</summary>
    public async Task<bool> UpdateAsync()
    {
        var learning = LearningNow();
        if (learning.SequenceEqual(Ids))
        {
            return false;
        }

        foreach (var stoppedId in Ids.Except(learning))
        {
            await leveller.TakeBackAsync(stoppedId);
        }

        await recorder.ForgetDeletedTimelinesAsync();
        await choices.ChangeAsync(before => before with { LevelledTimelineIds = learning, WasOffered = true });
        return true;
    }

    private List<int> LearningNow() => [.. timelines.Learning().Select(timeline => timeline.Id).Order()];
}
