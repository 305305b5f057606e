namespace BusyBirdNet.BrowserTests;

/// <summary>A test in Chromium, which fails on any uncaught script error.</summary>
public abstract class BrowserTest(Chromium chromium) : DashboardTest
{
    private readonly List<IBrowserContext> devices = [];
    private readonly List<string> scriptErrors = [];

    public override async ValueTask InitializeAsync()
    {
        // Asking for the browser skips the test if there is none.
        _ = chromium.Browser;
        await base.InitializeAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        foreach (var device in devices)
        {
            await device.CloseAsync();
        }

        await base.DisposeAsync();
        GC.SuppressFinalize(this);

        AssertNoScriptErrors(scriptErrors);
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
}
