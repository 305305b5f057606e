using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.BrowserTests;

public sealed class SidebarTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string GoToNextUnread =
        "() => { import('./js/sidebar.js').then(sidebar => sidebar.goToNextUnreadSource()); }";

    [Fact]
    public async Task A_timelines_page_arrives_with_its_own_sources_and_no_others()
    {
        await using var site = await StandInSite.StartAsync();
        await Api.PutAsync("api/timelines/quiet", """{"hidden":true}""");
        var owl = await AddFeedAsync(site, "home", "<b>Owl", items: 2);
        var wren = await AddFeedAsync(site, "quiet", "Wren", items: 9);

        var home = (await Api.GetAsync("timelines/home")).Text;
        var quiet = (await Api.GetAsync("timelines/quiet")).Text;

        Assert.Matches($"""(?s)<nav .*href="timelines/home\?source={owl}".*&lt;b&gt;Owl.*</nav>""", home);
        Assert.DoesNotContain(wren, home);
        Assert.Matches($"""(?s)<nav .*href="timelines/quiet\?source={wren}".*</nav>""", quiet);
        var page = await ReadAsync("timelines/quiet");
        await Expect(page.Locator("[data-go=All]")).ToHaveTextAsync("All2 unread");
    }

    [Fact]
    public async Task Counts_failures_and_new_sources_show_without_a_reload()
    {
        await using var site = await StandInSite.StartAsync();
        var owl = await AddFeedAsync(site, "home", "Owl", items: 2);
        var page = await ReadAsync($"timelines/home?source={owl}");
        await Expect(page.Locator("nav [aria-current]")).ToHaveTextAsync("Owl2 unread");

        await AddFeedAsync(site, "home", "Auk", items: 3);
        await Expect(SourceRows(page)).ToHaveTextAsync(["Auk3 unread", "Owl2 unread"]);
        await Expect(page.Locator(".bb-timelines .bb-total")).ToHaveTextAsync("5 unread");

        site.Fail("/Owl", 404);
        await Api.PostAsync($"api/sources/{owl}/refresh");
        await Api.PostAsync("timelines/home/ack.json", $$"""{"source":"{{owl}}"}""");
        await Expect(SourceRows(page)).ToHaveTextAsync(["Auk3 unread", "Owl"]);
        await Expect(Link(page, "Owl failing")).ToBeVisibleAsync();
        await Expect(Link(page, "1 failing")).ToHaveAttributeAsync("href", "sources?show=failing");
        await PageQualityTests.CheckAsync(page);
    }

    [Fact]
    public async Task A_timeline_opens_without_the_circuit_and_stays_open_on_the_next_page()
    {
        await using var site = await StandInSite.StartAsync();
        await AddFeedAsync(site, "home", "Owl", items: 1);
        var page = await NewTabAsync();
        await page.RouteAsync("**/_blazor/negotiate*", _ => { });
        await page.GotoAsync("rules");
        await Expect(SourceRows(page)).ToHaveCountAsync(0);

        await page.Button("Feeds in home").ClickAsync();
        await Expect(Link(page, "Owl")).ToBeVisibleAsync();
        await page.GotoAsync("settings");
        await Expect(Link(page, "Owl")).ToBeVisibleAsync();

        await page.Button("Feeds in home").ClickAsync();
        await Expect(Link(page, "Owl")).ToBeHiddenAsync();
        await page.GotoAsync("rules");
        await Expect(page.Button("Feeds in home")).ToHaveAttributeAsync("aria-expanded", "false");
    }

    [Fact]
    public async Task The_switch_hides_what_is_read_but_not_the_current_row_and_no_row_moves_under_the_pointer()
    {
        await using var site = await StandInSite.StartAsync();
        await Api.PutAsync("api/timelines/empty");
        var auk = await AddFeedAsync(site, "home", "Auk", items: 0);
        var owl = await AddFeedAsync(site, "home", "Owl", items: 1);
        var tern = await AddFeedAsync(site, "home", "Tern", items: 0);
        var page = await ReadAsync($"timelines/home?source={tern}");
        var shown = page.Locator(".bb-timelines .bb-label:visible");
        await page.GetByLabel("Hide what is read").CheckAsync();
        await Expect(shown).ToHaveTextAsync(["home", "Owl", "Tern"]);

        await Link(page, "Tern").HoverAsync();
        await Api.PostAsync("timelines/home/ack.json", $$"""{"source":"{{owl}}"}""");
        site.Serve("/Auk", StandInSite.Rss("a", "b"));
        await Api.PostAsync($"api/sources/{auk}/refresh");
        await Expect(page.Locator(".bb-timelines .bb-total")).ToHaveTextAsync("2 unread");
        await Expect(shown).ToHaveTextAsync(["home", "Owl", "Tern"]);

        await page.Mouse.MoveAsync(900, 20);
        await Expect(shown).ToHaveTextAsync(["home", "Auk", "Owl", "Tern"]);
        await page.GotoAsync("timelines/home");
        await Expect(shown).ToHaveTextAsync(["home", "Auk"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task With_thirty_timelines_the_foot_stays_in_view_and_the_scroll_position_is_kept(bool phone)
    {
        for (var i = 0; i < 30; i++)
        {
            await Api.PutAsync($"api/timelines/t{i:00}");
        }

        var page = await ReadAsync(phone: phone);
        await ShowSidebarAsync(page, phone);
        await Expect(Link(page, "Sources")).ToBeInViewportAsync();
        await Expect(Link(page, "Settings")).ToBeInViewportAsync();
        await Expect(Link(page, "t27")).Not.ToBeInViewportAsync();
        await Link(page, "t27").ScrollIntoViewIfNeededAsync();
        var top = await Link(page, "t27").TopAsync();

        foreach (var name in new[] { "t27", "Rules" })
        {
            await Link(page, name).ClickAsync();
            await Expect(page.Locator("h1")).ToHaveTextAsync(name);
            await ShowSidebarAsync(page, phone);
            await Expect(Link(page, "t27")).ToBeInViewportAsync();
            Assert.Equal(top, await Link(page, "t27").TopAsync(), 1.0);
        }
    }

    [Fact]
    public async Task Keys_find_a_source_by_name_and_the_next_one_with_something_unread()
    {
        await using var site = await StandInSite.StartAsync();
        await Api.PutAsync("api/timelines/other");
        await AddFeedAsync(site, "home", "Owl", items: 0);
        var auk = await AddFeedAsync(site, "home", "Auk", items: 1);
        var wren = await AddFeedAsync(site, "other", "Wren", items: 1);
        var page = await ReadAsync();

        await page.KeysAsync("g", "w", "r", "Enter");
        await Expect(page).ToHaveURLAsync($"{Address}timelines/other?source={wren}");
        await page.EvaluateAsync(GoToNextUnread);
        await Expect(page).ToHaveURLAsync($"{Address}timelines/home?source={auk}");
        await page.EvaluateAsync(GoToNextUnread);
        await Expect(page).ToHaveURLAsync($"{Address}timelines/other?source={wren}");

        await Api.PostAsync("timelines/home/ack.json");
        await page.EvaluateAsync(GoToNextUnread);
        await Expect(page.Locator("#bb-toast")).ToContainTextAsync("No other feed has anything unread.");
    }

    [Fact]
    public async Task The_skip_link_is_first_and_leads_past_the_sidebar()
    {
        var page = await NewTabAsync();
        await page.GotoAsync("settings");

        await page.KeysAsync("Tab");
        await Expect(page.GetByText("Skip to content")).ToBeInViewportAsync();
        await page.KeysAsync("Enter", "Tab");

        await Expect(page.Locator("main :focus")).ToHaveCountAsync(1);
        await Expect(page).ToHaveURLAsync(new Regex("/settings$"));
    }

    private static ILocator SourceRows(IPage page) => page.Locator(".bb-branch-sources a");

    private static ILocator Link(IPage page, string name) =>
        page.Locator("#bb-sidebar").GetByRole(AriaRole.Link, new() { Name = name });

    private static async Task ShowSidebarAsync(IPage page, bool phone)
    {
        if (phone)
        {
            await page.Button("Timelines").TapAsync();
        }
    }

    /// <summary>Adds a feed and polls it, and returns its id.</summary>
    private async Task<string> AddFeedAsync(StandInSite site, string timeline, string name, int items)
    {
        var path = $"/{string.Concat(name.Where(char.IsLetter))}";
        var url = site.Serve(path, StandInSite.Rss(Enumerable.Range(0, items).Select(i => $"{path} {i}")));
        var added = await Api.PostAsync(
            $"api/timelines/{timeline}/sources",
            JsonSerializer.Serialize(new { url, name })
        );
        var id = JsonElement.Parse(added.Text).GetProperty("id").GetString()!;
        await Api.PostAsync($"api/sources/{id}/refresh");
        return id;
    }
}
