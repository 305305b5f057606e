using System.Collections.Concurrent;
using BusyBirdNet.Core;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>The one thread that writes, as a LiteDB transaction belongs to its thread. Waiting writes share a commit.</summary>
internal sealed class Writer : IDisposable
{
    private const int SharedChanges = 5_000;

    private readonly BlockingCollection<Write> queue = [];
    private readonly Database database;
    private readonly StatusIndex index;
    private readonly Thread thread;

    public Writer(Database database, StatusIndex index)
    {
        (this.database, this.index) = (database, index);
        thread = new Thread(Run) { Name = "Store writer", IsBackground = true };
        thread.Start();
    }

    public event Action<PendingCommit>? Committing;

    public event Action<PendingCommit>? Committed;

    /// <param name="plan">Reads the index, which shows earlier commits only, and notes what is to be written.</param>
    /// <param name="shares">Whether the plan is right even when other sharing plans are in the same commit.</param>
    public async Task<T> RunAsync<T>(Func<PendingCommit, T> plan, bool shares = false)
    {
        var result = default(T);
        var write = new Write(
            commit => result = plan(commit),
            shares,
            new(TaskCreationOptions.RunContinuationsAsynchronously)
        );
        try
        {
            queue.Add(write);
        }
        catch (InvalidOperationException)
        {
            throw new RefusedException("The server is stopping, so nothing was stored.", Refusal.Unavailable);
        }

        await write.Done.Task;
        return result!;
    }

    public void Dispose()
    {
        queue.CompleteAdding();
        thread.Join();
    }

    private void Run()
    {
        Write? next = null;
        while (next is not null || queue.TryTake(out next, Timeout.Infinite))
        {
            var commit = new PendingCommit(index);
            var group = new List<Write>();
            try
            {
                do
                {
                    group.Add(next);
                    next = null;
                    group[^1].Plan(commit);
                } while (
                    group[0].Shares && commit.Changes.Count < SharedChanges && queue.TryTake(out next) && next.Shares
                );

                Commit(commit);
                group.ForEach(write => write.Done.SetResult());
            }
            catch (Exception fault)
            {
                group.ForEach(write => write.Done.TrySetException(fault));
            }

            database.CheckpointIfDue();
        }
    }

    private void Commit(PendingCommit commit)
    {
        if (!commit.IsEmpty)
        {
            Committing?.Invoke(commit);
            database.Commit(commit.WriteTo);
            index.Apply(commit.Changes, commit.Blocks);
            Committed?.Invoke(commit);
        }
    }

    private sealed record Write(Action<PendingCommit> Plan, bool Shares, TaskCompletionSource Done);
}
