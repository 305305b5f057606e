using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;

namespace BusyBirdNet.Following;

/// <summary>Has new articles matched with the same news from other sites, once a burst of writes is over.</summary>
internal sealed class SameNewsWorker(IStatusStore store, SameNews sameNews, StoryGroups stories) : BackgroundService
{
    private static readonly TimeSpan MaxWaitForQuiet = TimeSpan.FromSeconds(30);

    private readonly WakeSignal wake = new();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        store.Changed += _ => wake.Set();
        while (true)
        {
            await wake.WaitForQuietAsync(MaxWaitForQuiet, stoppingToken);
            try
            {
                sameNews.CatchUp(stoppingToken);
                await stories.BoostAsync(await sameNews.SaveAsync());
            }
            catch (RefusedException)
            {
                // The store reports its own faults. What was not saved is tried again after the next write.
            }

            await wake.WaitAsync(Timeout.InfiniteTimeSpan, stoppingToken);
        }
    }
}
