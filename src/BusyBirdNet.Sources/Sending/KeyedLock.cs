namespace BusyBirdNet.Sources.Sending;

/// <summary>Runs work with the same key one at a time, in order. Work with different keys runs side by side.</summary>
internal sealed class KeyedLock
{
    private readonly Dictionary<string, Task> lastInQueue = [];
    private readonly Lock queuesLock = new();

    /// <param name="work">Its argument is whether it had to wait for other work.</param>
    public async Task<T> RunAsync<T>(string key, Func<bool, Task<T>> work)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task? previous;
        lock (queuesLock)
        {
            previous = lastInQueue.GetValueOrDefault(key);
            lastInQueue[key] = done.Task;
        }

        try
        {
            if (previous is not null)
            {
                await previous;
            }

            return await work(previous is not null);
        }
        finally
        {
            lock (queuesLock)
            {
                if (lastInQueue[key] == done.Task)
                {
                    lastInQueue.Remove(key);
                }
            }

            done.SetResult();
        }
    }
}
