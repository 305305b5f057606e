using BusyBirdNet.BrowserTests.Drivers;

namespace BusyBirdNet.BrowserTests.EveryBrowser;

/// <summary>A theory over the three browsers, which fails on an uncaught script error in a page that is up.</summary>
public abstract class EveryBrowserTest(Browsers browsers, Chromium chromium) : DashboardTest
{
    protected const int Width = 1280;
    protected const int Height = 800;

    /// <summary>Browsers scroll by whole pixels, and lay out in fractions of one.</summary>
    protected const double Rounding = 1.5;

    private IBrowserDriver? openTab;

    public static TheoryData<Engine> Engines => [.. Enum.GetValues<Engine>()];

    public override async ValueTask DisposeAsync()
    {
        try
        {
            await LeavePageAsync();
        }
        finally
        {
            await base.DisposeAsync();
            GC.SuppressFinalize(this);
        }
    }

    /// <summary>Opens the home timeline.</summary>
    private protected async Task<IBrowserDriver> ReadAsync(Engine engine)
    {
        var tab = await browsers.GetAsync(engine, chromium);
        await tab.SetSizeAsync(Width, Height);
        await tab.GoToAsync($"{Address}timelines/home");
        openTab = tab;
        await tab.NextPageAsync();
        return tab;
    }

    private async Task LeavePageAsync()
    {
        if (openTab is null)
        {
            return;
        }

        var errors = await openTab.ScriptErrorsAsync();
        await openTab.GoToAsync("about:blank");
        await openTab.UntilAsync("location.href === 'about:blank'");
        AssertNoScriptErrors(errors);
    }
}
