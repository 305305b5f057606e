namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>The installed Firefox, headless, over WebDriver BiDi. Playwright drives only its own build.</summary>
internal sealed class FirefoxDriver : IBrowserDriver
{
    private const string ListeningPrefix = "WebDriver BiDi listening on ";

    private readonly ChildProcesses processes = new();
    private readonly BiDiConnection connection = new();

    /// <summary>The tab's id.</summary>
    private string context = "";

    // Firefox never sends loopback addresses to a proxy.
    private static string Preferences =>
        $"""
            user_pref("network.proxy.type", 1);
            user_pref("network.proxy.http", "127.0.0.1");
            user_pref("network.proxy.http_port", {Loopback.DeadPort});
            user_pref("network.proxy.ssl", "127.0.0.1");
            user_pref("network.proxy.ssl_port", {Loopback.DeadPort});
            user_pref("network.proxy.allow_bypass", false);
            user_pref("network.proxy.failover_direct", false);
            user_pref("network.dns.disabled", true);
            user_pref("network.trr.mode", 5);
            user_pref("network.captive-portal-service.enabled", false);
            user_pref("network.connectivity-service.enabled", false);
            user_pref("app.update.disabledForTesting", true);
            user_pref("app.normandy.enabled", false);
            user_pref("extensions.update.enabled", false);
            user_pref("media.gmp-manager.updateEnabled", false);
            user_pref("datareporting.policy.dataSubmissionEnabled", false);
            user_pref("datareporting.healthreport.uploadEnabled", false);
            user_pref("dom.push.connection.enabled", false);
            user_pref("browser.newtabpage.enabled", false);
            user_pref("dom.ipc.processPrelaunch.enabled", false);
            user_pref("fission.autostart", false);
            """;

    public static async Task<IBrowserDriver> StartAsync()
    {
        var program = Installed.Require(Installed.Find("firefox-esr", "firefox"), "Firefox is not installed.");
        var driver = new FirefoxDriver();
        try
        {
            await driver.LaunchAsync(program);
            return driver;
        }
        catch
        {
            await driver.DisposeAsync();
            throw;
        }
    }

    public Task GoToAsync(string address) =>
        connection.SendAsync(
            "browsingContext.navigate",
            new
            {
                context,
                url = address,
                wait = "interactive",
            }
        );

    public Task BackAsync() => connection.SendAsync("browsingContext.traverseHistory", new { context, delta = -1 });

    public Task ReloadAsync() => connection.SendAsync("browsingContext.reload", new { context, wait = "interactive" });

    public async Task<string> EvaluateAsync(string expression)
    {
        var target = new { context };
        var outcome = await connection.SendAsync(
            "script.evaluate",
            new
            {
                expression,
                target,
                awaitPromise = true,
            }
        );
        if (outcome["exceptionDetails"] is { } exception)
        {
            throw new DriverException($"{exception["text"]}");
        }

        return (string)outcome["result"]!["value"]!;
    }

    public Task PressAsync(params string[] keys) => PerformAsync(InputActions.Press(keys));

    public Task ClickAsync(int x, int y) => PerformAsync(InputActions.Click(x, y));

    public Task ResizeAsync(int width, int height) =>
        connection.SendAsync("browsingContext.setViewport", new { context, viewport = new { width, height } });

    public ValueTask DisposeAsync()
    {
        connection.Dispose();
        processes.Dispose();
        return ValueTask.CompletedTask;
    }

    private async Task LaunchAsync(string program)
    {
        await File.WriteAllTextAsync(processes.Home.File("user.js"), Preferences);
        processes.Variables["MOZ_CRASHREPORTER_DISABLE"] = "1";
        var announcement = await processes.StartAndReadAsync(
            program,
            ["--headless", "--no-remote", "--profile", processes.Home.Path, "--remote-debugging-port", "0"],
            line => line.StartsWith(ListeningPrefix, StringComparison.Ordinal)
        );

        await connection.OpenAsync(new Uri($"{announcement[ListeningPrefix.Length..]}/session"));
        await connection.SendAsync("session.new", new { capabilities = new { } });
        var tab = await connection.SendAsync("browsingContext.create", new { type = "tab" });
        context = (string)tab["context"]!;
    }

    private async Task PerformAsync(object[] actions) =>
        await connection.SendAsync("input.performActions", new { context, actions });
}
