using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>WebKitGTK's MiniBrowser, over WebDriver. It cannot run headless, so it gets its own display.</summary>
internal sealed class WebKitDriver : IBrowserDriver
{
    private readonly ChildProcesses processes = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Waiting.Deadline };
    private string sessionPath = "";

    public static async Task<IBrowserDriver> StartAsync()
    {
        var program = Installed.Require(Installed.Find("WebKitWebDriver"), "WebKitWebDriver is not installed.");
        var xvfb = Installed.Require(Installed.Find("Xvfb"), "Xvfb is not installed.");
        var driver = new WebKitDriver();
        try
        {
            await driver.StartDisplayAsync(xvfb);
            await driver.LaunchAsync(program);
            return driver;
        }
        catch
        {
            await driver.DisposeAsync();
            throw;
        }
    }

    public Task GoToAsync(string address) => PostAsync($"{sessionPath}/url", new { url = address });

    public Task BackAsync() => PostAsync($"{sessionPath}/back", new { });

    public Task ReloadAsync() => PostAsync($"{sessionPath}/refresh", new { });

    public async Task<string> EvaluateAsync(string expression)
    {
        var command = new { script = $"return {expression}", args = Array.Empty<object>() };
        var value = await PostAsync($"{sessionPath}/execute/sync", command);
        return (string?)value ?? throw new DriverException("The page went before the script had ended.");
    }

    public Task PressAsync(params string[] keys) => PerformAsync(InputActions.Press(keys));

    public Task ClickAsync(int x, int y) => PerformAsync(InputActions.Click(x, y));

    public async Task ResizeAsync(int width, int height)
    {
        var toolbarHeight = await this.ReadAsync<int>("outerHeight - innerHeight");
        await PostAsync($"{sessionPath}/window/rect", new { width, height = height + toolbarHeight });
    }

    public ValueTask DisposeAsync()
    {
        http.Dispose();
        processes.Dispose();
        return ValueTask.CompletedTask;
    }

    private async Task StartDisplayAsync(string xvfb)
    {
        // Xvfb picks a free display and prints its number. It listens only on an abstract socket, which leaves no file.
        var number = await processes.StartAndReadAsync(
            xvfb,
            ["-displayfd", "1", "-nolisten", "tcp", "-nolisten", "unix", "-screen", "0", "1600x1200x24"],
            line => int.TryParse(line, out _)
        );
        processes.Variables["DISPLAY"] = $":{number}";
    }

    private async Task LaunchAsync(string program)
    {
        // Without a graphics card, plain painting takes far less processor time than emulated OpenGL.
        processes.Variables["WEBKIT_DISABLE_COMPOSITING_MODE"] = "1";
        processes.Variables["WEBKIT_SKIA_ENABLE_CPU_RENDERING"] = "1";

        var port = Loopback.FindFreePort();
        processes.Start(program, "--host=127.0.0.1", $"--port={port}");
        http.BaseAddress = new Uri($"http://127.0.0.1:{port}/");
        await Waiting.ForAsync(true, IsListeningAsync);

        var deadProxy = $"127.0.0.1:{Loopback.DeadPort}";
        var proxy = new
        {
            proxyType = "manual",
            httpProxy = deadProxy,
            sslProxy = deadProxy,
            noProxy = new[] { "127.0.0.1" },
        };

        // With any other strategy, each command waits for the pictures that a test is holding back.
        var alwaysMatch = new { pageLoadStrategy = "none", proxy };
        var session = await PostAsync("session", new { capabilities = new { alwaysMatch } });
        sessionPath = $"session/{session!["sessionId"]}";
    }

    private async Task<bool> IsListeningAsync()
    {
        try
        {
            using var response = await http.GetAsync("status");
            return true;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    private async Task PerformAsync(object[] actions) => await PostAsync($"{sessionPath}/actions", new { actions });

    private async Task<JsonNode?> PostAsync(string path, object command)
    {
        using var content = new StringContent(JsonSerializer.Serialize(command), Encoding.UTF8, "application/json");
        using var response = await http.PostAsync(path, content);
        var reply = await response.Content.ReadAsStringAsync();
        if (!response.IsSuccessStatusCode)
        {
            throw new DriverException($"{path}: {reply}");
        }

        return JsonNode.Parse(reply)!["value"];
    }
}
