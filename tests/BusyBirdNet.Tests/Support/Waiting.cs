using System.Diagnostics;

namespace BusyBirdNet.Tests.Support;

/// <summary>Waits for what a server does in the background.</summary>
internal static class Waiting
{
    /// <summary>Only there to end a test that hangs; no test is about speed.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(60);

    public static Task UntilAsync(Func<bool> holds) => ForAsync(true, () => Task.FromResult(holds()));

    /// <summary>Reads until the value is as expected; at the deadline, fails with what it was.</summary>
    public static async Task ForAsync<T>(T expected, Func<Task<T>> read)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            var actual = await read();
            if (Equals(expected, actual))
            {
                return;
            }

            Assert.True(waited.Elapsed < Deadline, $"Expected {expected}, but it stayed {actual}.");
            await Task.Delay(20);
        }
    }
}
