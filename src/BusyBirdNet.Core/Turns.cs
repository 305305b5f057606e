namespace BusyBirdNet.Core;

/// <summary>Runs work while holding a semaphore, which serves as a lock that may be held across an await.</summary>
public static class Turns
{
    public static Task<T> InTurnAsync<T>(this SemaphoreSlim turn, Func<Task<T>> work) =>
        turn.InTurnAsync(work, CancellationToken.None);

    public static async Task<T> InTurnAsync<T>(
        this SemaphoreSlim turn,
        Func<Task<T>> work,
        CancellationToken cancellation
    )
    {
        await turn.WaitAsync(cancellation);
        try
        {
            return await work();
        }
        finally
        {
            turn.Release();
        }
    }

    public static Task InTurnAsync(this SemaphoreSlim turn, Func<Task> work) =>
        turn.InTurnAsync(async () =>
        {
            await work();
            return true;
        });
}
