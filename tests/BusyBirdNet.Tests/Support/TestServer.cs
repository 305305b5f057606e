using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Hosting;
using BusyBirdNet.Storage;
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
    /// <param name="prepare">Is given the empty data folder.</param>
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

    public string NewToken(Scope scope, params string[] timelines) =>
        Get<Tokens>()
            .Create(
                new()
                {
                    Name = $"{Guid.NewGuid()}",
                    Scope = scope,
                    Timelines = timelines,
                }
            )
            .Token!;

    public async Task RestartAsync(string settings = "", bool samePort = false)
    {
        var port = samePort ? Address.Port : 0;
        await StopAsync();
        await OpenAsync(settings, demo: false, port);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Folder.Dispose();
    }

    private async Task StopAsync()
    {
        Api.Dispose();
        await (server?.DisposeAsync() ?? ValueTask.CompletedTask);
        server = null;
    }

    private async Task OpenAsync(string settings, bool demo, int port = 0)
    {
        await File.WriteAllTextAsync(
            Folder.File("config.json"),
            $$"""{ "BusyBird": { {{settings}} }, "Logging": { "LogLevel": { "Default": "Error" } } }"""
        );
        server = await Server.StartAsync(
            ServerConfiguration.Load(
                new StartOptions
                {
                    DataFolder = Folder.Path,
                    Port = $"{port}",
                    Demo = demo,
                }
            ),
            openStore: folder => LiteStore.Open(disk, folder)
        );
        Api = new ApiClient(server.Address);
    }
}
