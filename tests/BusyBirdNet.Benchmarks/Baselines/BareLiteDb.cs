using System.Diagnostics;
using BusyBirdNet.Tests.Support;
using LiteDB;
using LiteDB.Engine;

namespace BusyBirdNet.Benchmarks.Baselines;

/// <summary>LiteDB alone, in this process: one document a status, no index but the key, and every commit synced.</summary>
internal sealed class BareLiteDb : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly SyncingFile data;
    private readonly SyncingFile log;
    private readonly LiteDatabase engine;
    private int made;

    public BareLiteDb()
    {
        (data, log) = (new SyncingFile(folder.File("bare.db")), new SyncingFile(folder.File("bare-log.db")));
        engine = new LiteDatabase(
            new LiteEngine(
                new EngineSettings
                {
                    DataStream = data,
                    LogStream = log,
                    Collation = Collation.Binary,
                    InitialSize = 1 << 20,
                }
            )
        );
    }

    /// <summary>Statuses a second.</summary>
    public Task<double> InsertRateAsync(int statuses, int batch)
    {
        var commits = Enumerable
            .Range((made += statuses) - statuses, statuses)
            .Select(number => new BsonDocument { ["_id"] = (long)number, ["b"] = Samples.One(number) })
            .Chunk(batch)
            .ToList();
        var (table, watch) = (engine.GetCollection("statuses"), Stopwatch.StartNew());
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

    private sealed class SyncingFile(string path)
        : FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0)
    {
        public override void Flush() => Flush(flushToDisk: true);
    }
}
