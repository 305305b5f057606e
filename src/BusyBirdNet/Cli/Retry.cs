using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

/// <summary>Keeps a command that follows a server running while that server is away.</summary>
internal static class Retry
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Repeats the action until the process is stopped. It waits for a server that is unavailable, and ends at any
    /// other refusal.
    /// </summary>
    public static async Task RepeatAsync(Func<Task> action, CancellationToken cancellation)
    {
        var isFailing = false;
        while (!cancellation.IsCancellationRequested)
        {
            try
            {
                await action();
                isFailing = false;
            }
            catch (RefusedException refusal) when (refusal.Reason == Refusal.Unavailable)
            {
                if (!isFailing)
                {
                    await Console.Error.WriteLineAsync($"{refusal.Message} Trying again…");
                }

                isFailing = true;
                await Task.Delay(Delay, cancellation);
            }
        }
    }
}
