using System.Collections.Concurrent;

namespace BusyBirdNet.BrowserTests;

public sealed class ConnectionTests(Chromium chromium) : BrowserTest(chromium)
{
    protected override bool NeedsOwnProcess => true;

    [Fact]
    public async Task After_a_restart_it_resumes_at_the_same_place_and_no_ack_is_lost()
    {
        await Api.AddManyAsync(30);
        var page = await ReadAsync();
        await StopAsync();
        await Expect(page.Locator("#bb-offline")).ToBeVisibleAsync();
        await page.KeysAsync("j", "j", "j");
        await Expect(page.Locator("[data-current] .bb-status-id")).ToHaveTextAsync("s2");
        var top = await page.Card("s2").TopAsync();

        var reloaded = new TaskCompletionSource();
        page.Load += (_, _) => reloaded.TrySetResult();
        await StartAsync();
        await reloaded.Task.WaitAsync(Waiting.Deadline);
        await page.LiveAsync();
        await AckedAreAsync("s0 s1");
        Assert.Equal(top, await page.Card("s2").TopAsync(), 1.0);
        await Api.AddManyAsync(1, prefix: "new");
        await Expect(page.Button("1 new")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task An_ack_from_a_tab_closed_while_the_server_was_away_is_sent_by_the_next()
    {
        await Api.AddManyAsync(2);
        var page = await ReadAsync();
        await StopAsync();
        await page.KeysAsync("m");
        var device = page.Context;
        await page.CloseAsync();
        await StartAsync();
        var nextTab = await device.NewPageAsync();
        await nextTab.GotoAsync("");
        await AckedAreAsync("s0");
    }

    [Fact]
    public async Task After_a_sleep_it_catches_up_without_reloading()
    {
        await Api.AddManyAsync(2);
        var page = await NewTabAsync();
        await page.AddInitScriptAsync(
            "window.WebSocket = class extends WebSocket { constructor(...given) { super(...given); window.socket = this; } };"
        );
        await page.ReadAsync();
        await page.Context.SetOfflineAsync(true);
        await page.EvaluateAsync("window.sameDocument = true; socket.close()");
        await Expect(page.Locator("#bb-offline")).ToBeVisibleAsync();
        await Api.PostAsync("timelines/home/ack.json", """{"ids":"s1"}""");

        await page.Context.SetOfflineAsync(false);
        await Expect(page.Card("s1")).ToHaveAttributeAsync("data-acked", "");
        await Expect(page.Locator(".bb-timelines .bb-total")).ToHaveTextAsync("1 unread");
        await Expect(page.Locator("#bb-offline")).ToBeHiddenAsync();
        Assert.True(await page.EvaluateAsync<bool>("window.sameDocument === true"));
    }

    [Fact]
    public async Task With_WebSockets_blocked_it_is_live_by_long_polling()
    {
        var page = await NewTabAsync();
        await page.AddInitScriptAsync(
            "window.WebSocket = class extends WebSocket { constructor(address) { super(address.replace('_blazor', 'blocked')); } };"
        );
        await page.RunAndWaitForRequestAsync(
            () => page.ReadAsync(),
            request => request.Method == "GET" && request.Url.Contains("_blazor?id=", StringComparison.Ordinal)
        );
        await Api.AddManyAsync(1);
        await Expect(page.Card("s0")).ToBeVisibleAsync();
        await Expect(page.Locator(".bb-timelines .bb-total")).ToHaveTextAsync("1 unread");
    }

    [Fact]
    public async Task Under_a_PathBase_everything_stays_under_it_and_the_app_can_be_installed()
    {
        await StartAsync("""  "PathBase": "/reader" """);
        await Api.AddManyAsync(2);
        var page = await NewTabAsync();
        var requests = new ConcurrentQueue<string>();
        page.Response += (_, response) => requests.Enqueue($"{response.Status < 400} {response.Url}");
        await page.GotoAsync("");
        await page.Locator(".bb-timelines a").ClickAsync();
        await page.LiveAsync();
        await page.KeysAsync("m");
        await AckedAreAsync("s0");
        Assert.All(requests, request => Assert.StartsWith($"True http://127.0.0.1:{Address.Port}/reader/", request));

        // A private window is the one thing that stands in the way.
        var devTools = await page.Context.NewCDPSessionAsync(page);
        var report = await devTools.SendAsync("Page.getInstallabilityErrors");
        var errors = report!.Value.GetProperty("installabilityErrors").EnumerateArray();
        var errorIds = errors.Select(error => error.GetProperty("errorId").GetString());
        Assert.Empty(errorIds.Except(["in-incognito"]));
    }
}
