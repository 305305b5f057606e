using System.Collections.Concurrent;
using BusyBirdNet.Core;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;

namespace BusyBirdNet.Storage;

/// <summary>
/// The one thread that writes, as a LiteDB transaction belongs to its thread. Writes that are waiting share a commit.
/// </summary>
internal sealed class StoreWriter : IDisposable
{
    // No further write joins a commit that has this many changes.
    private const int MaxSharedChanges = 5_000;

    private readonly BlockingCollection<QueuedWrite> queue = [];
    private readonly Database database;
    private readonly StatusIndex index;
    private readonly Thread thread;

    // A write that was taken from the queue but could not join the commit, and so starts the next one.
    private QueuedWrite? deferred;

    public StoreWriter(Database database, StatusIndex index)
    {
        this.database = database;
        this.index = index;
        thread = new Thread(Run) { Name = "Store writer", IsBackground = true };
        thread.Start();
    }

    /// <summary>Raised on the writer thread, before any of the commit is written.</summary>
    public event Action<PendingCommit>? Committing;

    /// <summary>Raised on the writer thread, once the commit is on disk and in the index.</summary>
    public event Action<PendingCommit>? Committed;

    /// <summary>Runs the plan on the writer thread, and ends once what it planned is committed.</summary>
    /// <param name="plan">Reads the index, which shows earlier commits only, and notes what is to be written.</param>
    /// <param name="canShareCommit">Whether the plan is right even with other such plans in the same commit.</param>
    public async Task RunAsync(Action<PendingCommit> plan, bool canShareCommit = false)
    {
        var write = new QueuedWrite(plan, canShareCommit);
        try
        {
            queue.Add(write);
        }
        catch (InvalidOperationException)
        {
            throw new RefusedException("The server is stopping, so nothing was stored.", Refusal.Unavailable);
        }

        await write.Completion.Task;
    }

    /// <summary>The same for a plan that has a result.</summary>
    public async Task<T> RunAsync<T>(Func<PendingCommit, T> plan, bool canShareCommit = false)
    {
        var result = default(T);
        Action<PendingCommit> planAndKeepResult = commit => result = plan(commit);
        await RunAsync(planAndKeepResult, canShareCommit);
        return result!;
    }

    /// <summary>Finishes the writes that are waiting, and refuses any more.</summary>
    public void Dispose()
    {
        queue.CompleteAdding();
        thread.Join();
    }

    private void Run()
    {
        while (WaitForWrite() is { } first)
        {
            WriteBatch(first);
            database.CheckpointIfDue();
        }
    }

    /// <summary>Null once the writer is being disposed and no write is left.</summary>
    private QueuedWrite? WaitForWrite()
    {
        var write = deferred;
        deferred = null;
        if (write is null)
        {
            queue.TryTake(out write, Timeout.Infinite);
        }

        return write;
    }

    /// <summary>Commits a write along with the waiting ones that can join it. They succeed or fail together.</summary>
    private void WriteBatch(QueuedWrite first)
    {
        var commit = new PendingCommit(index);
        List<QueuedWrite> batch = [first];
        try
        {
            first.Plan(commit);
            while (first.CanShareCommit && TakeWriteToJoin(commit) is { } next)
            {
                batch.Add(next);
                next.Plan(commit);
            }

            Commit(commit);
            batch.ForEach(write => write.Completion.SetResult());
        }
        catch (Exception exception)
        {
            batch.ForEach(write => write.Completion.TrySetException(exception));
        }
    }

    private QueuedWrite? TakeWriteToJoin(PendingCommit commit)
    {
        if (commit.Changes.Count >= MaxSharedChanges || !queue.TryTake(out var next))
        {
            return null;
        }

        if (!next.CanShareCommit)
        {
            deferred = next;
            return null;
        }

        return next;
    }

    private void Commit(PendingCommit commit)
    {
        if (commit.IsEmpty)
        {
            return;
        }

        Committing?.Invoke(commit);
        database.Commit(commit.WriteTo);
        index.Apply(commit.Changes, commit.Blocks);
        Committed?.Invoke(commit);
    }

    private sealed record QueuedWrite(Action<PendingCommit> Plan, bool CanShareCommit)
    {
        public TaskCompletionSource Completion { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
