using BusyBirdNet.Access;
using BusyBirdNet.Hosting;
using BusyBirdNet.Storage.Files;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Support;

/// <summary>The whole server in this process: Kestrel on a free loopback port, over a scratch data folder.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private Server? server;
    private Disk disk = new();

    public ScratchFolder Folder { get; } = new();

    public ApiClient Api { get; private set; } = null!;

    public Uri Address => server!.Address;

    /// <param name="settings">The members of the <c>BusyBird</c> section.</param>
    /// <param name="prepare">Fills the empty data folder before the server starts.</param>
    public static async Task<TestServer> StartAsync(
        string settings = "",
        bool demo = false,
        Disk? disk = null,
        Action<string>? prepare = null
    )
    {
        var test = new TestServer { disk = disk ?? new() };
        prepare?.Invoke(test.Folder.Path);
        await test.OpenAsync(settings, demo);
        return test;
    }

    public T Get<T>()
        where T : notnull => server!.Services.GetRequiredService<T>();

    public string NewToken(Scope scope, params string[] timelines)
    {
        var request = new TokenRequest
        {
            Name = $"{Guid.NewGuid()}",
            Scope = scope,
            Timelines = timelines,
        };
        return Get<Tokens>().Create(request).Token!;
    }

    /// <param name="clock">Null for real time.</param>
    public async Task RestartAsync(string settings = "", bool samePort = false, TimeProvider? clock = null)
    {
        var port = samePort ? Address.Port : 0;
        await StopAsync();
        await OpenAsync(settings, demo: false, port, clock);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Folder.Dispose();
    }

    private async Task StopAsync()
    {
        Api.Dispose();
        if (server is not null)
        {
            await server.DisposeAsync();
        }

        server = null;
    }

    private async Task OpenAsync(string settings, bool demo, int port = 0, TimeProvider? clock = null)
    {
        server = await InProcessServer.StartAsync(Folder, settings, demo, port, clock, disk);
        Api = new ApiClient(server.Address);
    }
}
