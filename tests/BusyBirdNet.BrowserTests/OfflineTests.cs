using System.Text.Json;

namespace BusyBirdNet.BrowserTests;

/// <summary>The browser is cut off by stopping the server.</summary>
public sealed class OfflineTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Password = "correct horse";
    private const string CountCopies = "async () => (await caches.keys()).length";

    [Fact]
    public async Task A_phone_with_a_wrong_clock_reads_and_marks_offline_and_undoes_no_later_change()
    {
        // Scrolling to the end would otherwise mark whatever happened to stay on screen for long enough.
        await Api.PutAsync("api/timelines/home", """{"ackMode":"manual"}""");
        await Api.AddManyAsync(30, level: i => i == 1 ? -1 : 0);
        var phone = await NewTabAsync(phone: true);
        await phone.AddInitScriptAsync("{ const now = Date.now; Date.now = () => now() + 86_400_000; }");
        await phone.ReadAsync();
        Assert.Equal(0, await phone.EvaluateAsync<int>(CountCopies));
        await KeepAsync(phone, "Kept: 29 unread and 0 starred");

        await StopAsync();
        await OpenOfflineAsync(phone, "timelines/home");
        await Expect(phone.Card("s1")).ToHaveCountAsync(0);
        await phone.Card("s0").Locator("[data-do=ack]").ClickAsync();
        await phone.Card("s2").SwipeAsync(fromX: 60, toX: 300);
        await phone.Card("s3").Locator("[data-do=star]").ClickAsync();
        await phone.Card("s3").Locator("[data-do=ack]").ClickAsync();
        await phone.Card("s3").Locator("[data-do=ack]").ClickAsync();
        await Expect(phone.Locator(".bb-threshold-sum")).ToHaveTextAsync("27 unread");
        await OpenOfflineAsync(phone, "starred");
        await Expect(phone.Ids()).ToHaveTextAsync(["s3"]);
        await OpenOfflineAsync(phone, "all");
        await Expect(phone.Ids().First).ToHaveTextAsync("s3");
        await phone.KeysAsync("End");
        await Expect(phone.Ids()).ToHaveCountAsync(27);
        await phone.GotoAsync("about:blank");

        await StartAsync();
        var desk = await ReadAsync();
        await desk.Card("s2").Locator("[data-do=ack]").ClickAsync();
        await AckedAreAsync("s2");
        await desk.Card("s2").Locator("[data-do=ack]").ClickAsync();
        await AckedAreAsync("");
        await desk.CloseAsync();
        await StartAsync();

        await phone.ReadAsync("starred");
        await phone.WaitForFunctionAsync("() => !Object.keys(localStorage).some(key => key.startsWith('bb-mark:'))");
        await AckedAreAsync("s0");
        await phone.ReadAsync("starred");
        await Expect(phone.Ids()).ToHaveTextAsync(["s3"]);
    }

    [Fact]
    public async Task Under_a_path_base_whole_articles_are_read_offline_and_logging_out_removes_them()
    {
        const string Settings = $"""  "PathBase": "/reader", "Password": "{Password}" """;
        await AddArticlesAsync(3, paragraphs: 60);
        await StartAsync(Settings);
        var page = await NewTabAsync();
        await page.GotoAsync("share?text=Read+this:+https://harbour.example/terns");
        await LogInAsync(page);
        await Expect(page.GetByLabel("Address of a site or feed")).ToHaveValueAsync("https://harbour.example/terns");
        await KeepAsync(page, "Kept: 3 unread");

        // A link from elsewhere passes through the worker too.
        await page.GotoAsync($"data:text/html,<a href='{Address}timelines/home'>Home</a>");
        await page.GetByText("Home").ClickAsync();
        await page.LiveAsync();
        await page.WaitForFunctionAsync("() => !document.querySelector('#bb-offline button').hidden");

        // The page that was open when the connection went still opens its articles.
        await StopAsync();
        await page.GetByText("Article 0").ClickAsync();
        await Expect(page.Locator("#bb-pane")).ToContainTextAsync("The end of 0.");
        await page.Button("Read offline").ClickAsync();
        await Expect(page.Locator(".bb-row-title")).ToHaveTextAsync(["Article 1", "Article 2"]);
        await page.GetByText("Article 1").ClickAsync();
        await Expect(page.Locator("#bb-pane")).ToContainTextAsync("The end of 1.");
        await page.Button("Mark all read").ClickAsync();
        await Expect(page.Locator("#bb-toast")).ToContainTextAsync("Marked 1 read.");
        await OpenOfflineAsync(page, "rules");
        await Expect(page.GetByText("This page needs the server.")).ToBeVisibleAsync();

        await StartAsync(Settings);
        await Expect(page.Locator("h1")).ToHaveTextAsync("Rules", new() { Timeout = 15_000 });
        await page.ReadAsync("history");
        await Expect(page.Locator(".bb-row")).ToHaveCountAsync(3);
        await page.Button("Log out").ClickAsync();
        await Expect(page.Button("Log in")).ToBeVisibleAsync();
        Assert.Equal(0, await page.EvaluateAsync<int>(CountCopies));

        await LogInAsync(page);
        await KeepAsync(page, "Kept: 0 unread");
        await page.Context.ClearCookiesAsync();
        await page.GotoAsync("all");
        await Expect(page.Button("Log in")).ToBeVisibleAsync();
        Assert.Equal(0, await page.EvaluateAsync<int>(CountCopies));
    }

    [Fact]
    public async Task The_size_is_kept_to_and_a_copy_of_another_build_or_data_folder_is_replaced()
    {
        await AddArticlesAsync(12, paragraphs: 1_000);
        var page = await NewTabAsync();
        await KeepAsync(page, "Kept: 12 unread");
        await page.GetByLabel("Size to keep").SelectOptionAsync("1");
        await Expect(Status(page)).ToContainTextAsync("did not fit");
        const string MeasureItems = """
            async () => {
              const cache = await caches.open((await caches.keys())[0]);
              const items = (await cache.keys()).filter(request => request.url.includes('/items/'));
              const blobs = await Promise.all(items.map(async item => (await cache.match(item)).blob()));
              return blobs.reduce((sum, blob) => sum + blob.size, 0);
            }
            """;
        Assert.InRange(await page.EvaluateAsync<int>(MeasureItems), 750_000, 1_000_000);

        const string MakeCopyOfOlderBuild = """
            async () => {
              const [name] = await caches.keys();
              const [current, older] = [await caches.open(name), await caches.open(name + 'older')];
              for (const file of await current.keys()) await older.put(file, await current.match(file));
              await older.put('offline-copy/js/app.js', new Response('throw new Error("stale")'));
              await caches.delete(name);
              await caches.open(name.replace(document.documentElement.dataset.store, 'elsewhere'));
            }
            """;
        await page.EvaluateAsync(MakeCopyOfOlderBuild);
        await page.ReadAsync();
        await Waiting.ForAsync(1, () => page.EvaluateAsync<int>(CountCopies));
        await page.GotoAsync("settings");
        await page.Button("Update now").ClickAsync();
        await Expect(Status(page)).ToContainTextAsync("did not fit");
        Assert.Equal(1, await page.EvaluateAsync<int>(CountCopies));

        await StopAsync();
        await OpenOfflineAsync(page, "all");
        await Expect(page.Locator(".bb-row-title").First).ToHaveTextAsync("Article 0");
    }

    private static ILocator Status(IPage page) => page.Locator("#offline [role=status]");

    private static async Task KeepAsync(IPage page, string expectedStatus)
    {
        await page.GotoAsync("settings");

        // The box shows an earlier choice only once it is enabled.
        var box = page.GetByLabel("Keep unread and starred items");
        await Expect(box).ToBeEnabledAsync();
        await box.CheckAsync();
        await Expect(Status(page)).ToContainTextAsync(expectedStatus, new() { Timeout = 30_000 });
        await Expect(Status(page)).ToContainTextAsync("as of");
    }

    private static async Task OpenOfflineAsync(IPage page, string path)
    {
        await page.GotoAsync(path);
        await Expect(page.Locator(".bb-offline-status")).ToContainTextAsync("Offline");
    }

    private static async Task LogInAsync(IPage page)
    {
        await page.GetByLabel("Password").FillAsync(Password);
        await page.Button("Log in").ClickAsync();
        await Expect(page.Locator(".bb-frame")).ToBeVisibleAsync();
    }

    private Task<int> AddArticlesAsync(int count, int paragraphs)
    {
        var body = string.Concat(
            Enumerable.Repeat("<p>The terns are back on the shingle by the harbour.</p>", paragraphs)
        );
        object NewArticle(int i) =>
            new
            {
                id = $"a{i}",
                created_at = 1_700_000_000 - (i * 1_000_000),
                text = $"Article {i}",
                busybird = new { title = $"Article {i}", html = $"{body}<p>The end of {i}.</p>" },
            };

        return Api.AddAsync(JsonSerializer.Serialize(Enumerable.Range(0, count).Select(NewArticle)));
    }
}
