using BusyBirdNet.BrowserTests;

[assembly: AssemblyFixture(typeof(Chromium))]

// The tests run one at a time: a page times how long each status is on screen, and counts fewer as seen when it is
// short of processor time.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace BusyBirdNet.BrowserTests;

/// <summary>The installed Chromium: the one that BUSYBIRD_CHROMIUM names, else the first on the path.</summary>
public sealed class Chromium : IAsyncLifetime
{
    // The address bar's pop-ups cost two more processes for each window. This list replaces Playwright's own, so it
    // repeats those of Playwright's that bear on navigation.
    private static readonly string[] UnwantedFeatures =
    [
        "WebUIOmniboxPopup",
        "WebUIOmniboxAimPopup",
        "WebUIOmniboxFullPopup",
        "PreloadTopChromeWebUI",
        "AvoidUnnecessaryBeforeUnloadCheckSync",
        "DestroyProfileOnBrowserClose",
        "HttpsUpgrades",
        "HttpsFirstBalancedModeAutoEnable",
        "PaintHolding",
    ];

    private IPlaywright? playwright;
    private IBrowser? browser;

    public IBrowser Browser =>
        Installed.Require(browser, "Chromium is not on the path, and BUSYBIRD_CHROMIUM does not name it.");

    public async ValueTask InitializeAsync()
    {
        var path = Environment.GetEnvironmentVariable("BUSYBIRD_CHROMIUM")
            ?? Installed.Find("chromium", "chromium-browser", "google-chrome");
        if (!File.Exists(path))
        {
            return;
        }

        SetDefaultExpectTimeout(20_000);
        playwright = await Playwright.CreateAsync();
        string[] arguments =
        [
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
            $"--disable-features={string.Join(',', UnwantedFeatures)}",
        ];
        browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = arguments });
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
        {
            await browser.DisposeAsync();
        }

        playwright?.Dispose();
    }
}
