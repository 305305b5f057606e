using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Api;

/// <summary>Gives each test a server of its own, with the timeline "home".</summary>
public abstract class ServerTest : IAsyncLifetime
{
    internal TestServer Server { get; private set; } = null!;

    internal ApiClient Api => Server.Api;

    public async ValueTask InitializeAsync() => Server = await TestServer.StartAsync();

    public virtual async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        GC.SuppressFinalize(this);
    }
}
