using System.Collections.Concurrent;
using BusyBirdNet.Core;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>One action on many sources. A source that refuses or fails is noted, and the rest go on.</summary>
internal sealed class BulkRun(IReadOnlyList<Source> sources)
{
    private readonly ConcurrentQueue<string> problems = new();
    private int succeeded;
    private int items;
    private volatile bool isStopped;

    public int Total => sources.Count;

    public int Succeeded => succeeded;

    public int Finished => succeeded + problems.Count;

    /// <summary>The sum of what the action has returned.</summary>
    public int Items => items;

    /// <summary>A sentence for each source that refused or failed.</summary>
    public IReadOnlyList<string> Problems => [.. problems];

    /// <summary>Lets the sources that have been started finish, and leaves out the rest.</summary>
    public void Stop() => isStopped = true;

    /// <param name="action">Returns the number of items that it affected.</param>
    public Task RunAsync(Func<Source, Task<int>> action, int sourcesAtOnce)
    {
        var options = new ParallelOptions { MaxDegreeOfParallelism = sourcesAtOnce };
        var untilStopped = sources.TakeWhile(_ => !isStopped);
        return Parallel.ForEachAsync(untilStopped, options, (source, _) => RunOneAsync(source, action));
    }

    private async ValueTask RunOneAsync(Source source, Func<Source, Task<int>> action)
    {
        try
        {
            Interlocked.Add(ref items, await action(source));
            Interlocked.Increment(ref succeeded);
        }
        catch (Exception exception) when (exception is RefusedException or SourceException)
        {
            problems.Enqueue($"{source.Title}: {exception.Message}");
        }
    }
}
