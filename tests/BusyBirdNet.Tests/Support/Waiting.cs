using System.Diagnostics;

namespace BusyBirdNet.Tests.Support;

internal static class Waiting
{
    /// <summary>Only there to end a test that hangs; no test is about speed.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(60);

    public static Task UntilAsync(Func<bool> holds) => ForAsync(true, () => Task.FromResult(holds()));

    /// <summary>Reads until the value is as expected; at the deadline, fails with what it was.</summary>
    public static async Task ForAsync<T>(T expected, Func<Task<T>> read)
    {
        var waited = Stopwatch.StartNew();
        while (await read() is var actual && !Equals(expected, actual))
        {
            Assert.True(waited.Elapsed < Deadline, $"Expected {expected}, but it stayed {actual}.");
            await Task.Delay(20);
        }
    }
}
