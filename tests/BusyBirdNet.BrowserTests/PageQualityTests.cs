using Deque.AxeCore.Commons;

namespace BusyBirdNet.BrowserTests;

/// <summary>Every page, filled from the demo.</summary>
public sealed class PageQualityTests(Chromium chromium) : BrowserTest(chromium)
{
    private static readonly string AxeScript = new BundledAxeScriptProvider().GetScript();
    private static readonly string[] Pages =
    [
        "",
        "timelines/home",
        "timelines/world",
        "all",
        "starred",
        "history",
        "search",
        "rules",
        "learning",
        "sources",
        "settings",
        "timelines/home/settings",
        "timelines/none",
    ];

    [Theory]
    [InlineData(false, ColorScheme.Light)]
    [InlineData(false, ColorScheme.Dark)]
    [InlineData(true, ColorScheme.Light)]
    public async Task Axe_finds_nothing_serious_and_nothing_is_wider_than_the_window(bool phone, ColorScheme scheme)
    {
        await StartAsync(demo: true);
        var longWord = new string('w', 300);
        var longName = new string('n', 100);
        await Api.AddAsync(
            $$$"""{"text":"{{{longWord}}}","user":{"screen_name":"{{{longName}}}"},"busybird":{"starred":true,"pin":"black"}}"""
        );
        await Api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{Address}}nothing"}""");
        await Waiting.ForAsync(true, async () => (await Api.IdsAsync()).Length >= 16);
        var page = await NewTabAsync(phone, scheme);
        foreach (var path in Pages)
        {
            await page.GotoAsync(path);
            await Expect(page.Locator("fieldset[disabled], .bb-reader:not([data-live])")).ToHaveCountAsync(0);
            await CheckAsync(page);
        }

        await page.ReadAsync();
        await page.KeysAsync("j", "o");
        await Expect(page.Article()).ToBeVisibleAsync();
        await CheckAsync(page);

        await page.KeysAsync("Escape", "l");
        await Expect(page.Locator(".bb-reader")).ToHaveAttributeAsync("data-layout", "cards");
        await page.KeysAsync("j", "m");
        await page.EvaluateAsync("document.querySelectorAll('details').forEach(fold => fold.open = true)");
        await page.Locator(".bb-page > li > .bb-card").Nth(1).ChooseAsync("Pin");
        await CheckAsync(page);
        await page.KeysAsync("?");
        await CheckAsync(page);
    }

    [Fact]
    public async Task On_a_phone_the_rails_open_from_the_bar_and_a_source_can_be_added()
    {
        await StartAsync(demo: true);
        await Api.PutAsync("api/timelines/mine");
        var page = await ReadAsync(phone: true);
        await Expect(page.GetByText("Unread by author")).ToBeHiddenAsync();
        await page.Button("View and counts").TapAsync();
        await Expect(page.GetByText("Unread by author")).ToBeVisibleAsync();
        await page.Touchscreen.TapAsync(10, 700);
        await page.Button("Timelines").TapAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "mine" }).First.TapAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "Add a source" }).TapAsync();

        await page.GetByLabel("Address of a site or feed").FillAsync($"{Address}demo/world.atom");
        await page.KeysAsync("Enter");
        await Expect(page.Locator(".bb-preview .bb-card")).ToHaveCountAsync(3);
        await CheckAsync(page);
        await page.Button("Add to mine").TapAsync();
        await Expect(page.GetByText("Last checked just now.")).ToBeVisibleAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "Read", Exact = true }).TapAsync();
        await Expect(page.Ids()).ToHaveCountAsync(3);
    }

    [Fact]
    public async Task The_accessibility_check_fails_on_a_button_without_a_name()
    {
        var page = await ReadAsync();
        await page.EvaluateAsync("document.querySelector('main').append(document.createElement('button'))");

        await Assert.ThrowsAsync<Xunit.Sdk.EqualException>(() => CheckAsync(page));
    }

    [Fact]
    public async Task The_page_runs_no_inline_or_foreign_script()
    {
        var page = await ReadAsync();
        const string AddScripts = """
            () => new Promise(done => {
              const blocked = [];
              document.addEventListener("securitypolicyviolation", event => blocked.push(event.blockedURI) === 2 && done(blocked.sort()));
              document.body.append(Object.assign(document.createElement("script"), { textContent: "window.ran = true" }));
              document.body.append(Object.assign(document.createElement("script"), { src: `http://localhost:${location.port}/js/dom.js` }));
            })
            """;

        var blocked = await page.EvaluateAsync<string[]>(AddScripts).WaitAsync(Waiting.Deadline);

        Assert.Equal([$"http://localhost:{Address.Port}/js/dom.js", "inline"], blocked);
    }

    /// <summary>Fails if axe finds something serious, or if the page is wider than its window.</summary>
    internal static async Task CheckAsync(IPage page)
    {
        // Axe is called directly. Its Playwright wrapper opens a second tab for each run, which takes seconds.
        await page.EvaluateAsync(AxeScript);
        var findings = await page.EvaluateAsync<string[]>(
            """
            async () => {
              const report = await axe.run({ resultTypes: ["violations"] });
              const serious = report.violations.filter(({ impact }) => impact === "serious" || impact === "critical");
              return serious.flatMap(({ id, nodes }) => nodes.map(node => `${location.href} ${id} ${node.html}`));
            }
            """
        );
        Assert.Equal("", string.Join('\n', findings));
        var pageWidth = await page.EvaluateAsync<int>("document.documentElement.scrollWidth");
        Assert.InRange(pageWidth, 1, page.ViewportSize!.Width);
    }
}
