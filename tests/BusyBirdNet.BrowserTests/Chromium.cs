using BusyBirdNet.BrowserTests;

[assembly: AssemblyFixture(typeof(Chromium))]

// A page times what it shows, and a starved one sees less.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace BusyBirdNet.BrowserTests;

/// <summary>The installed Chromium: the one that BUSYBIRD_CHROMIUM names, else the first on the path.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright? playwright;
    private IBrowser? browser;

    public IBrowser Browser =>
        Installed.Require(browser, "Chromium is not on the path, and BUSYBIRD_CHROMIUM does not name it.");

    public async ValueTask InitializeAsync()
    {
        var path = Environment.GetEnvironmentVariable("BUSYBIRD_CHROMIUM")
            ?? Installed.Find("chromium", "chromium-browser", "google-chrome");
        if (File.Exists(path))
        {
            SetDefaultExpectTimeout(20_000);
            playwright = await Playwright.CreateAsync();
            browser = await playwright.Chromium.LaunchAsync(
                new()
                {
                    ExecutablePath = path,
                    Args =
                    [
                        "--disable-background-networking",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
                    ],
                }
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        playwright?.Dispose();
    }
}
