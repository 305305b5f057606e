using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Publishing.Registry;

/// <summary>Makes the registry's timeline, and keeps taking over the users of its peers.</summary>
internal sealed partial class RegistrySync(
    RegistrySettings settings,
    TimelineCatalog timelines,
    RegisteredUsers users,
    TimeProvider clock,
    ILogger<RegistrySync> log
) : BackgroundService
{
    private const int MostPages = 1_000;

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        if (settings.Timeline.Length > 0)
        {
            await timelines.PutAsync(settings.Timeline, SettingsJson.Empty);
            await base.StartAsync(cancellationToken);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(settings.SyncEvery, clock);
        do
        {
            foreach (var peer in settings.Peers)
            {
                try
                {
                    await SyncAsync(peer, stoppingToken);
                }
                catch (Exception fault) when (fault is SourceException or RefusedException)
                {
                    LogFailure(new Uri(peer).Host, fault.Message);
                }
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task SyncAsync(string peer, CancellationToken cancellation)
    {
        var met = new HashSet<string>();
        for (var page = 1; page <= MostPages && timelines.Find(settings.Timeline) is { } timeline; page++)
        {
            // Some registries answer every page with the first.
            var found = (await users.ReadPeerAsync(peer, page, cancellation))
                .Where(user => met.Add(user.Settings.Url))
                .ToList();
            if (found.Count == 0)
            {
                return;
            }

            foreach (var user in found.TakeWhile(_ => !cancellation.IsCancellationRequested))
            {
                try
                {
                    await users.AddAsync(timeline, user.Name, user.Settings.Url, settings.Every, settings.MaxUsers);
                }
                catch (RefusedException refusal) when (refusal.Reason == Refusal.Invalid)
                {
                    // One that could not register here is passed over.
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Syncing the users of the registry at {Host} stopped: {Error}")]
    private partial void LogFailure(string host, string error);
}
