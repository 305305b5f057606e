using BusyBirdNet.BrowserTests.Drivers;

[assembly: AssemblyFixture(typeof(Browsers))]

namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>Starts each browser when a test first asks for it, and ends them all after the last test.</summary>
public sealed class Browsers : IAsyncDisposable
{
    private readonly Dictionary<Engine, Task<IBrowserDriver>> started = [];

    public async ValueTask DisposeAsync()
    {
        var running = started.Values.Where(start => start.IsCompletedSuccessfully);
        await Task.WhenAll(running.Select(start => start.Result.DisposeAsync().AsTask()));
    }

    /// <summary>Skips the test if the browser is not installed, as <see cref="Installed.Require"/> does.</summary>
    internal Task<IBrowserDriver> GetAsync(Engine engine, Chromium chromium)
    {
        if (!started.TryGetValue(engine, out var start))
        {
            start = StartAsync(engine, chromium);
            started.Add(engine, start);
        }

        return start;
    }

    private static Task<IBrowserDriver> StartAsync(Engine engine, Chromium chromium) =>
        engine switch
        {
            Engine.Chromium => ChromiumDriver.StartAsync(chromium.Browser),
            Engine.Firefox => FirefoxDriver.StartAsync(),
            Engine.WebKit => WebKitDriver.StartAsync(),
            _ => throw new ArgumentOutOfRangeException(nameof(engine)),
        };
}
