namespace BusyBirdNet.Core.Timelines;

/// <summary>Something that refers to timelines by name, and so has to know when one gives its name up.</summary>
public interface ITimelineReferrer
{
    /// <summary>Why the timeline can be neither renamed nor deleted, as a clause. Null if it can.</summary>
    string? FindObjection(Timeline timeline) => null;

    /// <summary>
    /// Called before the change is stored, while no other timeline can take either name. A failure stops the change.
    /// </summary>
    /// <param name="newName">Null if the timeline is being deleted.</param>
    /// <returns>What to call if the change then fails, or null if there is nothing to undo.</returns>
    Task<Action?> ReleaseNameAsync(Timeline timeline, string? newName) => Task.FromResult<Action?>(null);
}
