using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Registers what connects an account, and what offers its lists and feeds.</summary>
public static class ConnectingServices
{
    /// <summary>Needs <see cref="SourceServices.AddSources"/>.</summary>
    public static IServiceCollection AddAccountConnecting(this IServiceCollection services)
    {
        return services
            .AddSingleton<TrialContexts>()
            .AddSingleton<PendingAuthorizations>()
            .AddSingleton<MastodonAuthorizer>()
            .AddSingleton<TwitterAuthorizer>()
            .AddSingleton<OwnSourceFinder>()
            .AddSingleton<AccountSetup>()
            .AddSingleton<AccountConnector>()
            .AddSingleton<StreamOffers>();
    }
}
