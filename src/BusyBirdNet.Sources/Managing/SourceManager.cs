using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.BusyBird;

namespace BusyBirdNet.Sources.Managing;

/// <summary>What a change to a source does to the statuses that it has stored in its timeline.</summary>
/// <param name="Move">They follow the source to its new timeline.</param>
/// <param name="Relevel">The unacked ones take the source's level.</param>
public readonly record struct StatusEffects(bool Move = false, bool Relevel = false);

/// <summary>How many statuses a change to a source has moved, and how many it has given another level.</summary>
public readonly record struct AffectedStatuses(int Moved, int Releveled);

/// <summary>Changes or removes a source together with the statuses that it has stored.</summary>
public sealed class SourceManager(
    SourceCatalog catalog,
    TimelineCatalog timelines,
    IDocumentStore documents,
    Releveling releveling,
    IStatusStore store
)
{
    private readonly SourceStatuses statuses = new(store);

    /// <summary>As <see cref="SourceCatalog.ChangeAsync"/>, with effects on the source's statuses.</summary>
    public async Task<AffectedStatuses> ChangeAsync(
        string id,
        JsonElement changes,
        Timeline? moveTo,
        StatusEffects effects
    )
    {
        var before = catalog.Require(id).Source;
        var moved = 0;
        if (effects.Move && moveTo is not null && moveTo.Id != before.TimelineId)
        {
            var move = new PendingMove(id, before.TimelineId, Deletes: false);
            moved = await RunAsync(move, () => catalog.ChangeAsync(id, changes, moveTo));
        }
        else
        {
            await catalog.ChangeAsync(id, changes, moveTo);
        }

        var releveled = effects.Relevel ? await RelevelAsync(before, catalog.Require(id).Source) : 0;
        return new AffectedStatuses(moved, releveled);
    }

    /// <summary>Removes a source, and returns the number of statuses deleted. Starred and pinned ones stay.</summary>
    public async Task<int> RemoveAsync(string id, bool deleteStatuses)
    {
        if (!deleteStatuses)
        {
            await catalog.RemoveAsync(id);
            return 0;
        }

        var removal = new PendingMove(id, catalog.Require(id).Source.TimelineId, Deletes: true);
        return await RunAsync(removal, () => catalog.RemoveAsync(id));
    }

    /// <summary>Makes the statuses follow their source, if it has left. Returns how many did.</summary>
    internal async Task<int> FinishAsync(PendingMove move)
    {
        var source = catalog.Find(move.SourceId);
        var count = 0;
        if (move.Deletes && source is null)
        {
            count = await statuses.DeleteAsync(move.SourceId, move.OriginId);
        }
        else if (!move.Deletes && source is not null && source.TimelineId != move.OriginId)
        {
            count = await statuses.MoveAsync(move.SourceId, move.OriginId, source.TimelineId);
        }

        await documents.RemoveAsync(PendingMove.Kind, move.Key());
        return count;
    }

    /// <summary>The level that a status would have arrived with after the change.</summary>
    private static int GivenAfter(int given, Source before, Source after)
    {
        // Another instance's statuses have levels of their own, to which the source's is added.
        if (after.Type != BusyBirdSource.Kind.Name)
        {
            return after.Settings.Level;
        }

        var shifted = (long)given - before.Settings.Level + after.Settings.Level;
        return (int)Math.Clamp(shifted, int.MinValue, int.MaxValue);
    }

    /// <param name="changeSource">Moves or removes the source, which also cancels a poll that is under way.</param>
    private async Task<int> RunAsync(PendingMove move, Func<Task> changeSource)
    {
        // The cancelled poll may still store a batch, so the statuses wait for its end. The place in the queue is taken
        // first, as the next poll of a live stream would never give the lock back.
        var pollLock = catalog.Require(move.SourceId).PollLock;
        using var leaveQueue = new CancellationTokenSource();
        var turn = pollLock.WaitAsync(leaveQueue.Token);
        try
        {
            await RecordAndChangeAsync(move, changeSource);
            await turn;
            return await FinishAsync(move);
        }
        finally
        {
            await leaveQueue.CancelAsync();
            await turn.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (turn.IsCompletedSuccessfully)
            {
                pollLock.Release();
            }
        }
    }

    private async Task RecordAndChangeAsync(PendingMove move, Func<Task> changeSource)
    {
        await documents.WriteAsync(PendingMove.Kind, move.Key(), move);
        try
        {
            await changeSource();
        }
        catch (RefusedException)
        {
            await documents.RemoveAsync(PendingMove.Kind, move.Key());
            throw;
        }
    }

    private async Task<int> RelevelAsync(Source before, Source after)
    {
        var changed = 0;

        // A source that has just moved may have left its statuses behind.
        foreach (var timeline in timelines.All.Where(it => it.Id == before.TimelineId || it.Id == after.TimelineId))
        {
            changed += await releveling.ApplyAsync(timeline, after.Hash, given => GivenAfter(given, before, after));
        }

        return changed;
    }
}
