using BusyBirdNet.BrowserTests;

[assembly: AssemblyFixture(typeof(Chromium))]

// A page times what it shows, and a starved one sees less.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace BusyBirdNet.BrowserTests;

/// <summary>The installed Chromium: the one that BUSYBIRD_CHROMIUM names, else the first on the path.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private IPlaywright? playwright;
    private IBrowser? browser;

    public IBrowser Browser
    {
        get
        {
            const string Missing = "Chromium is not on the path, and BUSYBIRD_CHROMIUM does not name it.";
            Assert.SkipWhen(browser is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), Missing);
            return browser ?? throw new InvalidOperationException(Missing);
        }
    }

    public async ValueTask InitializeAsync()
    {
        var path = Environment.GetEnvironmentVariable("BUSYBIRD_CHROMIUM")
            ?? Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator).SelectMany(folder => Names.Select(name => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        if (File.Exists(path))
        {
            SetDefaultExpectTimeout(20_000);
            playwright = await Playwright.CreateAsync();
            browser = await playwright.Chromium.LaunchAsync(new()
            {
                ExecutablePath = path,
                Args = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"],
            });
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        playwright?.Dispose();
    }
}
