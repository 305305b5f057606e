using BusyBirdNet.Sources.Sending;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Makes requests with settings that no source holds yet, and stores nothing of them.</summary>
internal sealed class TrialContexts(SendContextFactory contexts, IServiceProvider services)
{
    /// <remarks>
    /// The requests cannot be cancelled: a code works only once, so closing the tab must not waste it.
    /// </remarks>
    public SendContext Create(SourceSettings settings)
    {
        var sender = (Sender)services.GetRequiredService(settings.Kind.Abilities!.Sender);
        var account = new Account(id: "", sender, settings, sources: [], settings.HasCredentials);
        return contexts.Create(account, CancellationToken.None);
    }
}
