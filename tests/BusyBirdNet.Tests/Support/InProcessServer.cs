using BusyBirdNet.Configuration;
using BusyBirdNet.Hosting;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;

namespace BusyBirdNet.Tests.Support;

/// <summary>
/// Starts the whole server in the test's own process. That takes a tenth of the time of a <see cref="ServerProcess"/>,
/// which has to compile the same code again.
/// </summary>
internal static class InProcessServer
{
    /// <param name="settings">The members of the <c>BusyBird</c> section.</param>
    public static async Task<Server> StartAsync(
        ScratchFolder folder,
        string settings,
        bool demo,
        int port,
        TimeProvider? clock = null,
        Disk? disk = null
    )
    {
        var json = $$"""{ "BusyBird": { {{settings}} }, "Logging": { "LogLevel": { "Default": "Error" } } }""";
        await File.WriteAllTextAsync(folder.File("config.json"), json);
        var options = new StartOptions
        {
            DataFolder = folder.Path,
            Port = $"{port}",
            Demo = demo,
        };
        var configuration = ServerConfiguration.Load(options);
        return await Server.StartAsync(
            configuration,
            clock,
            path => LiteStore.Open(disk ?? new Disk(), path),
            LoopbackNetwork.Use
        );
    }
}
