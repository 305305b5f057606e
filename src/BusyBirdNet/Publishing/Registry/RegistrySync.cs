using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Publishing.Registry;

/// <summary>Creates the registry's timeline, and regularly adds the users of its peer registries.</summary>
internal sealed partial class RegistrySync(
    RegistrySettings settings,
    TimelineCatalog timelines,
    RegisteredUsers users,
    TimeProvider clock,
    ILogger<RegistrySync> log
) : BackgroundService
{
    private const int MaxPages = 1_000;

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
                catch (Exception error) when (error is SourceException or RefusedException)
                {
                    LogFailure(new Uri(peer).Host, error.Message);
                }
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task SyncAsync(string peer, CancellationToken cancellation)
    {
        var seenUrls = new HashSet<string>();
        for (var page = 1; page <= MaxPages; page++)
        {
            if (timelines.Find(settings.Timeline) is not { } timeline)
            {
                return;
            }

            // Some registries answer every page with the first, so a page with no new user is the end.
            var listed = await users.ReadPeerAsync(peer, page, cancellation);
            var unseen = listed.Where(user => seenUrls.Add(user.Settings.Url)).ToList();
            if (unseen.Count == 0)
            {
                return;
            }

            await AddUsersAsync(timeline, unseen, cancellation);
        }
    }

    private async Task AddUsersAsync(Timeline timeline, List<FoundUser> found, CancellationToken cancellation)
    {
        foreach (var user in found)
        {
            if (cancellation.IsCancellationRequested)
            {
                return;
            }

            try
            {
                await users.AddAsync(timeline, user.Name, user.Settings.Url, settings.Every, settings.MaxUsers);
            }
            catch (RefusedException refusal) when (refusal.Reason == Refusal.Invalid)
            {
                // A user who could not have registered here is skipped.
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Syncing the users of the registry at {Host} stopped: {Error}")]
    private partial void LogFailure(string host, string error);
}
