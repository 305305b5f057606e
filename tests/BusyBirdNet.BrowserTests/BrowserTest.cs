using BusyBirdNet.Hosting;

namespace BusyBirdNet.BrowserTests;

/// <summary>Gives each test a server of its own, and fails it on any uncaught script error.</summary>
public abstract class BrowserTest(Chromium chromium) : IAsyncLifetime
{
    // Blazor reports this when a test cuts its connection in the middle of a render.
    private const string CutConnectionError = "Cannot send data if the connection is not in the 'Connected' State";

    private readonly List<IBrowserContext> devices = [];
    private readonly List<string> scriptErrors = [];
    private ServerProcess? process;
    private Server? inProcess;

    internal ScratchFolder Folder { get; } = new();

    internal ApiClient Api { get; private set; } = null!;

    protected Uri Address { get; private set; } = null!;

    /// <summary>True for tests that kill the server or measure its memory. Starting a process takes seconds.</summary>
    protected virtual bool NeedsOwnProcess => false;

    protected double ServerMegabytes => process!.ResidentBytes / 1e6;

    public async ValueTask InitializeAsync()
    {
        // Asking for the browser skips the test if there is none.
        _ = chromium.Browser;
        await StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var device in devices)
        {
            await device.CloseAsync();
        }

        await StopAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);

        Assert.DoesNotContain(scriptErrors, error => !error.Contains(CutConnectionError, StringComparison.Ordinal));
    }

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

    /// <summary>An empty tab on a device of its own.</summary>
    protected async Task<IPage> NewTabAsync(bool phone = false, ColorScheme scheme = ColorScheme.Light)
    {
        var options = new BrowserNewContextOptions
        {
            BaseURL = Address.AbsoluteUri,
            ViewportSize = phone ? new() { Width = 360, Height = 740 } : new() { Width = 1280, Height = 800 },
            IsMobile = phone,
            HasTouch = phone,
            ColorScheme = scheme,
            IgnoreHTTPSErrors = true,
        };
        var device = await chromium.Browser.NewContextAsync(options);
        device.WebError += (_, error) => scriptErrors.Add(error.Error);
        devices.Add(device);
        return await device.NewPageAsync();
    }

    protected async Task<IPage> ReadAsync(string path = "timelines/home", bool phone = false)
    {
        var tab = await NewTabAsync(phone);
        return await tab.ReadAsync(path);
    }

    /// <summary>Waits until exactly these ids are acked. List them by length, then by name.</summary>
    protected Task AckedAreAsync(string ids) => Waiting.ForAsync(ids, ReadAckedIdsAsync);

    private async Task<string> ReadAckedIdsAsync()
    {
        var ids = await Api.IdsAsync("ack_state=acked&count=1000");
        return string.Join(' ', ids.OrderBy(id => id.Length).ThenBy(id => id, StringComparer.Ordinal));
    }
}
