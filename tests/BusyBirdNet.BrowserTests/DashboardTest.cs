using BusyBirdNet.Hosting;

namespace BusyBirdNet.BrowserTests;

/// <summary>Gives each test a server of its own.</summary>
public abstract class DashboardTest : IAsyncLifetime
{
    // Blazor reports this when a test cuts its connection in the middle of a render.
    private const string CutConnectionError = "Cannot send data if the connection is not in the 'Connected' State";

    private ServerProcess? process;
    private Server? inProcess;

    internal ScratchFolder Folder { get; } = new();

    internal ApiClient Api { get; private set; } = null!;

    protected Uri Address { get; private set; } = null!;

    /// <summary>True for tests that kill the server or measure its memory. Starting a process takes seconds.</summary>
    protected virtual bool NeedsOwnProcess => false;

    protected double ServerMegabytes => process!.ResidentBytes / 1e6;

    public virtual async ValueTask InitializeAsync() => await StartAsync();

    public virtual async ValueTask DisposeAsync()
    {
        await StopAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void AssertNoScriptErrors(IEnumerable<string> errors) =>
        Assert.DoesNotContain(errors, error => !error.Contains(CutConnectionError, StringComparison.Ordinal));

    /// <summary>Starts the server, on the port that it had before.</summary>
    /// <param name="settings">The members of the <c>BusyBird</c> section.</param>
    protected async Task StartAsync(string settings = "", bool demo = false)
    {
        await StopAsync();
        var port = Address?.Port ?? 0;
        if (NeedsOwnProcess)
        {
            await File.WriteAllTextAsync(Folder.File("config.json"), $$"""{ "BusyBird": { {{settings}} } }""");
            string[] data = demo ? ["--demo"] : ["--data", Folder.Path];
            process = new ServerProcess([.. data, "-p", $"{port}"]);
            Address = await process.AddressAsync();
        }
        else
        {
            inProcess = await InProcessServer.StartAsync(Folder, settings, demo, port);
            Address = inProcess.Address;
        }

        Api = new ApiClient(Address);
    }

    /// <summary>Stops the server, or kills it if it has a process of its own.</summary>
    protected async Task StopAsync()
    {
        Api?.Dispose();
        process?.Dispose();
        process = null;
        if (inProcess is not null)
        {
            await inProcess.DisposeAsync();
            inProcess = null;
        }
    }

    /// <summary>Waits until exactly these ids are acked. List them by length, then by name.</summary>
    protected Task AckedAreAsync(string ids) => Waiting.ForAsync(ids, ReadAckedIdsAsync);

    private async Task<string> ReadAckedIdsAsync()
    {
        var ids = await Api.IdsAsync("ack_state=acked&count=1000");
        return string.Join(' ', ids.OrderBy(id => id.Length).ThenBy(id => id, StringComparer.Ordinal));
    }
}
