using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Registers each network's sender, and the services that use the senders.</summary>
internal static class SendingServices
{
    public static IServiceCollection AddSending(this IServiceCollection services)
    {
        foreach (var kind in SourceTypes.All)
        {
            if (kind.Abilities is not null)
            {
                services.TryAddSingleton(kind.Abilities.Sender);
            }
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
            .AddSingleton<ApiCalls>()
            .AddSingleton<StoredThreads>()
            .AddSingleton<Threads>();
    }
}
