using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using LiteDB;
using LiteDB.Engine;

namespace BusyBirdNet.Storage.Files;

/// <summary>LiteDB over streams of ours, made safe to abandon after a fault.</summary>
internal sealed class Engine : LiteDatabase
{
    // LiteDB takes a large first transaction in a small file for a loop in its index.
    private const long InitialBytes = 1 << 20;

    private readonly LiteEngine inner;

    // The default collation ignores case and follows the machine's culture.
    public Engine(Stream data, Stream log)
        : this(
            new LiteEngine(
                new EngineSettings
                {
                    DataStream = data,
                    LogStream = log,
                    Collation = Collation.Binary,
                    InitialSize = InitialBytes,
                }
            )
        ) { }

    private Engine(LiteEngine inner)
        : base(inner) => this.inner = inner;

    /// <summary>A transaction whose write failed cannot be disposed, and its finalizer would throw and end the process.</summary>
    [SuppressMessage("Usage", "CA1816", Justification = "It is those objects' finalizers that must not run.")]
    protected override void Dispose(bool disposing)
    {
        base.Dispose(disposing);
        if (disposing)
        {
            var monitor = typeof(LiteEngine)
                .GetField("_monitor", BindingFlags.Instance | BindingFlags.NonPublic)!
                .GetValue(inner)!;
            foreach (var transaction in (IEnumerable)monitor.GetType().GetProperty("Transactions")!.GetValue(monitor)!)
            {
                GC.SuppressFinalize(transaction);
            }
        }
    }
}
