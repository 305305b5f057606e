namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>A tab of the Chromium that the other tests use, through Playwright.</summary>
internal sealed class ChromiumDriver(IPage page) : IBrowserDriver
{
    public static async Task<IBrowserDriver> StartAsync(IBrowser browser) =>
        new ChromiumDriver(await browser.NewPageAsync());

    public Task GoToAsync(string address) =>
        page.GotoAsync(address, new() { WaitUntil = WaitUntilState.DOMContentLoaded });

    public Task BackAsync() => page.GoBackAsync(new() { WaitUntil = WaitUntilState.Commit });

    public Task ReloadAsync() => page.ReloadAsync(new() { WaitUntil = WaitUntilState.Commit });

    public async Task<string> EvaluateAsync(string expression)
    {
        try
        {
            return await page.EvaluateAsync<string>(expression);
        }
        catch (PlaywrightException error)
        {
            throw new DriverException(error.Message);
        }
    }

    public Task PressAsync(params string[] keys) => page.Keyboard.PressAsync(string.Join('+', keys));

    public Task ClickAsync(int x, int y) => page.Mouse.ClickAsync(x, y);

    public Task ResizeAsync(int width, int height) => page.SetViewportSizeAsync(width, height);

    // The Chromium fixture ends the browser, and this tab with it.
    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
