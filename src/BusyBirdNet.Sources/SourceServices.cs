using BusyBirdNet.Core.Rules;
using BusyBirdNet.Sources.Articles;
using BusyBirdNet.Sources.FullText;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Managing;
using BusyBirdNet.Sources.Polling;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Sources.Twtxt;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Quartz;

namespace BusyBirdNet.Sources;

/// <summary>Registers everything that polls sources and sends to networks.</summary>
public static class SourceServices
{
    public const string MeterName = "BusyBirdNet.Sources";

    // A poll that waits for a site counts against this limit but holds no thread, so many may hang at once.
    private const int MaxPollsAtOnce = 1024;

    /// <summary>Needs the stores, the timeline catalog, the intake, data protection, a clock and logging.</summary>
    public static IServiceCollection AddSources(this IServiceCollection services)
    {
        foreach (var kind in SourceTypes.All)
        {
            services.TryAddSingleton(kind.Reader);
        }

        services.TryAddSingleton(new OutboundSettings());
        services.TryAddSingleton(new Core.Limits());
        services.TryAddSingleton(new NetworkEnvironment(AddressRule.IsPublic, HttpClient.DefaultProxy));
        services
            .AddMetrics()
            .AddSingleton<PollMetrics>()
            .AddSingleton<GuardedHttpClient>()
            .AddSingleton<RightOfWay>()
            .AddSingleton<RequestSlots>()
            .AddSingleton<SourceTypeDetector>()
            .AddSingleton<SourceBackup>()
            .AddSingleton<RegisteredUsers>();
        services
            .AddSingleton<Fetcher>()
            .AddSingleton(provider => new GuardedMessageHandler(provider.GetRequiredService<Fetcher>()))
            .AddSingleton<SourceCatalog>()
            .AddSingleton<Delivery>()
            .AddSingleton<SourcePoller>()
            .AddSingleton<PollSchedule>();
        services
            .AddSingleton<Releveling>()
            .AddSingleton<SourceManager>()
            .AddSingleton<SourceStatistics>()
            .AddHostedService<UnfinishedMoves>();
        services
            .AddSingleton<ArticleEdits>()
            .AddSingleton<ArticleFetcher>()
            .AddSingleton<FullTextQueue>()
            .AddSingleton(provider => new FullTexts(provider))
            .AddHostedService<FullTextWorker>();

        services.TryAddSingleton(new TwtxtSettings());
        services.AddSingleton<OwnTwtxt>();
        services.AddSending();
        return services.AddScheduling();
    }

    private static IServiceCollection AddScheduling(this IServiceCollection services)
    {
        services.AddQuartz(quartz =>
            quartz
                .UseDefaultThreadPool(MaxPollsAtOnce)
                .ConfigureScheduler(options => options.ShutdownJobInterruption = ShutdownJobInterruption.Always)
        );
        services.AddQuartzHostedService(options => options.WaitForJobsToComplete = true);
        return services.AddHostedService(provider => provider.GetRequiredService<PollSchedule>());
    }
}
