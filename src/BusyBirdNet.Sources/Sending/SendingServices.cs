using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace BusyBirdNet.Sources.Sending;

internal static class SendingServices
{
    public static IServiceCollection AddSending(this IServiceCollection services)
    {
        foreach (var abilities in SourceTypes.All.Select(kind => kind.Abilities).OfType<Abilities>())
        {
            services.TryAddSingleton(abilities.Sender);
        }

        return services
            .AddSingleton<SendContextFactory>()
            .AddSingleton<Profiles>()
            .AddSingleton<Accounts>()
            .AddSingleton<Targets>()
            .AddSingleton<Reactions>()
            .AddSingleton<Planner>()
            .AddSingleton<SendLog>()
            .AddSingleton<SentStatusSync>()
            .AddSingleton<Outbox>()
            .AddSingleton<StoredThreads>()
            .AddSingleton<Threads>();
    }
}
