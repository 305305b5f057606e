using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using LiteDB;
using LiteDB.Engine;

namespace BusyBirdNet.Storage.Files;

/// <summary>LiteDB over streams of ours, made safe to abandon after a failure.</summary>
internal sealed class Engine : LiteDatabase
{
    // LiteDB takes a large first transaction in a small file for a loop in its index.
    private const long InitialBytes = 1 << 20;

    private readonly LiteEngine inner;

    public Engine(Stream data, Stream log)
        : this(new LiteEngine(SettingsFor(data, log))) { }

    private Engine(LiteEngine inner)
        : base(inner) => this.inner = inner;

    [SuppressMessage("Usage", "CA1816", Justification = "It is those objects' finalizers that must not run.")]
    protected override void Dispose(bool disposing)
    {
        base.Dispose(disposing);
        if (!disposing)
        {
            return;
        }

        // A transaction whose write failed cannot be disposed, and its finalizer would throw and end the process.
        foreach (var transaction in GetOpenTransactions())
        {
            GC.SuppressFinalize(transaction);
        }
    }

    private static EngineSettings SettingsFor(Stream data, Stream log) =>
        new()
        {
            DataStream = data,
            LogStream = log,

            // The default collation ignores case and follows the machine's culture.
            Collation = Collation.Binary,
            InitialSize = InitialBytes,
        };

    private IEnumerable GetOpenTransactions()
    {
        var monitorField = typeof(LiteEngine).GetField("_monitor", BindingFlags.Instance | BindingFlags.NonPublic)!;
        var monitor = monitorField.GetValue(inner)!;
        var transactionsProperty = monitor.GetType().GetProperty("Transactions")!;
        return (IEnumerable)transactionsProperty.GetValue(monitor)!;
    }
}
