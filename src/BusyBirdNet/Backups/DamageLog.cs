using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Backups;

/// <summary>Logs each damaged status that is found, and remembers it so that a restart does not hide it.</summary>
internal sealed partial class DamageLog(LiteStore store, TimelineCatalog timelines, ILogger<DamageLog> log)
    : BackgroundService
{
    public const string Kind = "damage";

    private const string Key = "found";
    private const int MaxRemembered = 1_000;

    private readonly SemaphoreSlim found = new(0);
    private readonly HashSet<(long Sequence, ushort Revision)> logged = [];

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        store.Damage.Found += OnFound;

        // Loading a status reports it again if it is still damaged.
        var remembered = store.Documents.Read<StoredDamage>(Kind, Key)?.Sequences ?? [];
        foreach (var entry in store.Statuses.FindAll(remembered))
        {
            store.Statuses.Load(entry);
        }

        return base.StartAsync(cancellationToken);
    }

    // The semaphore is not disposed: it holds no handle, and a reader may be about to release it.
    public override void Dispose()
    {
        store.Damage.Found -= OnFound;
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var damaged = store.Damage.List();
            var unlogged = damaged.Where(entry => logged.Add((entry.Sequence, entry.Revision))).ToList();
            if (unlogged.Count > 0)
            {
                unlogged.ForEach(Log);
                await RememberAsync(damaged);
            }

            await found.WaitAsync(stoppingToken);
        }
    }

    private void OnFound()
    {
        if (found.CurrentCount == 0)
        {
            found.Release();
        }
    }

    private void Log(StatusEntry entry)
    {
        var timeline = timelines.Find(entry.TimelineId)?.Name ?? "";
        var command = store.Statuses.Fault is null ? "repair" : "check";
        LogDamage(Excerpt.Quote(entry.Id), Excerpt.Quote(timeline), command);
    }

    private async Task RememberAsync(IReadOnlyList<StatusEntry> damaged)
    {
        var sequences = damaged.Take(MaxRemembered).Select(entry => entry.Sequence);
        try
        {
            await store.Documents.WriteAsync(Kind, Key, new StoredDamage([.. sequences]));
        }
        catch (RefusedException)
        {
            // After a restart, the damage is then found when it is next read.
        }
    }

    [LoggerMessage(LogLevel.Error, "The status {Id} of {Timeline} is damaged on the disk; run busybird {Command}.")]
    private partial void LogDamage(string id, string timeline, string command);

    private sealed record StoredDamage(long[] Sequences);
}
