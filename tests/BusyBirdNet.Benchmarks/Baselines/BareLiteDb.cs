using System.Diagnostics;
using BusyBirdNet.Tests.Support;
using LiteDB;
using LiteDB.Engine;

namespace BusyBirdNet.Benchmarks.Baselines;

/// <summary>
/// LiteDB alone, in this process: one document a status, no index but the key, and every commit synced.
/// </summary>
internal sealed class BareLiteDb : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly SyncingFile data;
    private readonly SyncingFile log;
    private readonly LiteDatabase engine;
    private int nextNumber;

    public BareLiteDb()
    {
        data = new SyncingFile(folder.File("bare.db"));
        log = new SyncingFile(folder.File("bare-log.db"));
        var settings = new EngineSettings
        {
            DataStream = data,
            LogStream = log,
            Collation = Collation.Binary,
            InitialSize = 1 << 20,
        };
        engine = new LiteDatabase(new LiteEngine(settings));
    }

    /// <summary>Inserts the statuses, one commit a batch, and returns statuses a second.</summary>
    public Task<double> InsertRateAsync(int statuses, int batch)
    {
        var firstNumber = nextNumber;
        nextNumber += statuses;
        var commits = Enumerable.Range(firstNumber, statuses).Select(ToDocument).Chunk(batch).ToList();
        var table = engine.GetCollection("statuses");
        var watch = Stopwatch.StartNew();
        foreach (var commit in commits)
        {
            table.Insert(commit);
            log.Flush();
        }

        return Task.FromResult(statuses / watch.Elapsed.TotalSeconds);
    }

    public void Dispose()
    {
        engine.Dispose();
        data.Dispose();
        log.Dispose();
        folder.Dispose();
    }

    private static BsonDocument ToDocument(int number) => new() { ["_id"] = (long)number, ["b"] = Samples.One(number) };

    private sealed class SyncingFile(string path)
        : FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0)
    {
        public override void Flush() => Flush(flushToDisk: true);
    }
}
