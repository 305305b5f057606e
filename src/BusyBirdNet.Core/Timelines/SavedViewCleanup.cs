using BusyBirdNet.Core.Queries;

namespace BusyBirdNet.Core.Timelines;

/// <summary>Removes a timeline's saved searches along with it.</summary>
public sealed class SavedViewCleanup(SavedViews views) : ITimelineReferrer
{
    public async Task<Action?> ReleaseNameAsync(Timeline timeline, string? newName)
    {
        if (newName is null)
        {
            foreach (var view in views.All.Where(view => view.TimelineId == timeline.Id))
            {
                await views.RemoveAsync(view);
            }
        }

        return null;
    }
}
