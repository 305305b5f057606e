using BusyBirdNet.Configuration;
using BusyBirdNet.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Support;

/// <summary>The whole server in this process: Kestrel on a free loopback port, over a scratch data folder.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private Server server = null!;

    public ScratchFolder Folder { get; } = new();

    public ApiClient Api { get; private set; } = null!;

    public Uri Address => server.Address;

    /// <param name="settings">The members of the <c>BusyBird</c> section.</param>
    public static async Task<TestServer> StartAsync(string settings = "", bool demo = false)
    {
        var test = new TestServer();
        await test.OpenAsync(settings, demo);
        return test;
    }

    public T Get<T>()
        where T : notnull => server.Services.GetRequiredService<T>();

    public async Task RestartAsync(string settings = "")
    {
        Api.Dispose();
        await server.DisposeAsync();
        await OpenAsync(settings, demo: false);
    }

    public async ValueTask DisposeAsync()
    {
        Api.Dispose();
        await server.DisposeAsync();
        Folder.Dispose();
    }

    private async Task OpenAsync(string settings, bool demo)
    {
        await File.WriteAllTextAsync(Folder.File("config.json"), $$"""{ "BusyBird": { {{settings}} }, "Logging": { "LogLevel": { "Default": "Error" } } }""");
        server = await Server.StartAsync(ServerConfiguration.Load(new StartOptions { DataFolder = Folder.Path, Port = "0", Demo = demo }));
        Api = new ApiClient(server.Address);
    }
}
