using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

internal static class Retry
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    /// <summary>Repeats until the process is stopped. A server that is away is waited for; any other refusal ends it.</summary>
    public static async Task RepeatAsync(Func<Task> round, CancellationToken cancellation)
    {
        for (var failing = false; !cancellation.IsCancellationRequested; )
        {
            try
            {
                await round();
                failing = false;
            }
            catch (RefusedException refusal) when (refusal.Reason == Refusal.Unavailable)
            {
                await (failing ? Task.CompletedTask : Console.Error.WriteLineAsync($"{refusal.Message} Trying again…"));
                failing = true;
                await Task.Delay(Pause, cancellation);
            }
        }
    }
}
