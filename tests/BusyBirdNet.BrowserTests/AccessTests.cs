namespace BusyBirdNet.BrowserTests;

public sealed class AccessTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Password = "correct horse";

    [Fact]
    public async Task Behind_the_nginx_example_login_tokens_long_polls_and_the_live_dashboard_work_under_a_sub_path()
    {
        using var nginx = new Nginx(Address.Port);
        await StartAsync(
            $"""  "PublicUrl": "{nginx.Address}", "TrustedProxies": ["127.0.0.1"], "Password": "{Password}" """
        );
        var page = await NewTabAsync();
        var sockets = new List<string>();
        page.WebSocket += (_, socket) => socket.FrameReceived += (_, _) => sockets.Add(socket.Url);
        await page.GotoAsync($"{nginx.Address}settings");
        await PageQualityTests.CheckAsync(page);
        await LogInAsync(page);
        var cookies = await page.Context.CookiesAsync();
        Assert.All(cookies, cookie => Assert.Equal((true, "/reader"), (cookie.Secure, cookie.Path)));

        await page.GetByLabel("What it is for").FillAsync("script");
        await page.GetByLabel("It may").SelectOptionAsync("Write");
        await page.Button("Make a token").ClickAsync();
        var secret = await page.Locator(".bb-secret").InnerTextAsync();
        var token = new APIRequestContextOptions { Headers = [new("Authorization", $"Bearer {secret}")] };
        await page.ReadAsync($"{nginx.Address}timelines/home");

        var strangersTab = await NewTabAsync();
        var script = strangersTab.APIRequest;
        var poll = script.GetAsync($"{nginx.Address}timelines/home/updates/unacked_counts.json?total=0", token);
        Assert.Equal(401, (await script.GetAsync($"{nginx.Address}timelines/home/statuses.json")).Status);
        await script.PostAsync(
            $"{nginx.Address}timelines/home/statuses.json",
            new(token) { Data = """{"id":"a","text":"Through nginx"}""" }
        );
        var counts = await poll;
        Assert.Contains("\"total\":1", await counts.TextAsync());
        await Expect(page.Card("a")).ToBeVisibleAsync();
        await page.KeysAsync("m");
        await Expect(page.Locator(".bb-threshold-sum b")).ToHaveTextAsync("0 unread");
        Assert.StartsWith($"wss://{nginx.Address.Authority}/reader/_blazor", sockets[^1]);
    }

    [Fact]
    public async Task Logging_out_ends_that_browsers_dashboards_and_a_new_password_ends_all()
    {
        await StartAsync($"""  "Password": "{Password}" """);
        var desk = await NewTabAsync();
        var phone = await NewTabAsync(phone: true);
        foreach (var device in (IPage[])[desk, phone])
        {
            await device.GotoAsync("timelines/home");
            await LogInAsync(device);
        }

        var otherTab = await desk.Context.NewPageAsync();
        await otherTab.ReadAsync();
        await desk.Button("Log out").ClickAsync();
        await Expect(otherTab.Button("Log in")).ToBeVisibleAsync();
        await phone.LiveAsync();

        await ServerProcess.RunAsync(["password", "--data", Folder.Path], "another password");
        await Expect(phone.Button("Log in")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_page_on_another_local_port_can_neither_write_nor_read_nor_connect()
    {
        await Api.AddManyAsync(1);
        using var neighbour = new Nginx(Address.Port);
        var page = await NewTabAsync();
        var elsewhere = new Uri(neighbour.Address, "/elsewhere").AbsoluteUri;
        await Waiting.ForAsync(true, async () => await Record.ExceptionAsync(() => page.GotoAsync(elsewhere)) is null);

        var outcomes = await page.EvaluateAsync<string[]>(
            """
            async (base) => [
              await fetch(base + "timelines/home/ack.json", { method: "POST", mode: "no-cors" }).then(() => "sent"),
              await fetch(base + "timelines/home/statuses.json").then(() => "read", () => "unread"),
              await new Promise(done => Object.assign(new WebSocket(base.replace("http", "ws") + "_blazor"), { onopen: () => done("open"), onerror: () => done("closed") })),
            ]
            """,
            Address.AbsoluteUri
        );
        Assert.Equal(["sent", "unread", "closed"], outcomes);
        Assert.Equal(["s0"], await Api.IdsAsync("ack_state=unacked"));
    }

    private static async Task LogInAsync(IPage page)
    {
        await page.GetByLabel("Password").FillAsync(Password);
        await page.Button("Log in").ClickAsync();
        await Expect(page.Locator(".bb-frame")).ToBeVisibleAsync();
    }
}
