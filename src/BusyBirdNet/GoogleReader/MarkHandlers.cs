using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.GoogleReader;

/// <summary>The routes that mark items read, unread and starred.</summary>
internal sealed class MarkHandlers(AppRequest request, IStatusStore store, Acks acks, ArrivalTimes arrivals)
{
    private readonly AppParameters parameters = request.Parameters;

    /// <summary>Ignores labels, unknown states and items that are gone, as an app retries what is refused.</summary>
    public async Task<IResult> EditTagsAsync()
    {
        var entries = request.View.FindItems(parameters.All("i")).ToList();
        var added = parameters.All("a").Select(StreamIds.Normalize).ToHashSet();
        var removed = parameters.All("r").Select(StreamIds.Normalize).ToHashSet();
        if (added.Count == 0 && removed.Count == 0)
        {
            throw new RefusedException("Give a state to add as a, or one to remove as r.");
        }

        if (added.Contains(StreamIds.Starred) || removed.Contains(StreamIds.Starred))
        {
            await store.UpdateAsync(() => entries, entry => entry.WithStar(added.Contains(StreamIds.Starred)));
        }

        if (removed.Contains(StreamIds.Read) || added.Overlaps([StreamIds.Unread, StreamIds.KeptUnread]))
        {
            await acks.UnackAsync(() => entries);
        }
        else if (added.Contains(StreamIds.Read) || removed.Contains(StreamIds.Unread))
        {
            await acks.AckUndoablyAsync(() => entries);
        }

        return AppReplies.Ok;
    }

    /// <summary>Leaves unread what is below the token's threshold, and what arrived after <c>ts</c>.</summary>
    public async Task<IResult> MarkAllReadAsync()
    {
        var stream = request.View.FindStream(parameters.Require("s"))
            ?? throw new RefusedException("s names no feed, folder or label that is known here.", Refusal.NotFound);
        var unread = stream.InState(AckState.Unacked).FromLevel(request.View.Threshold);
        if (parameters.Time("ts") is { } time)
        {
            unread = arrivals.UpTo(unread, time, request.Credential.Token);
        }

        var last = store.LastSequence;
        await acks.AckUndoablyAsync(() => unread.Walk(store).Where(entry => entry.Sequence <= last), inBulk: true);
        return AppReplies.Ok;
    }
}
