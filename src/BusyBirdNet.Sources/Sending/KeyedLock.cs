namespace BusyBirdNet.Sources.Sending;

/// <summary>Lets work on one key run alone, and that on others beside it.</summary>
internal sealed class KeyedLock
{
    private readonly Dictionary<string, Task> last = [];
    private readonly Lock gate = new();

    /// <param name="work">Told whether it had to wait.</param>
    public async Task<T> RunAsync<T>(string key, Func<bool, Task<T>> work)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task? before;
        lock (gate)
        {
            before = last.GetValueOrDefault(key);
            last[key] = done.Task;
        }

        try
        {
            await (before ?? Task.CompletedTask);
            return await work(before is not null);
        }
        finally
        {
            lock (gate)
            {
                _ = last[key] == done.Task && last.Remove(key);
            }

            done.SetResult();
        }
    }
}
