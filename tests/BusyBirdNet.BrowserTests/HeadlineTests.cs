using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.BrowserTests;

public sealed class HeadlineTests(Chromium chromium) : BrowserTest(chromium)
{
    [Theory]
    [InlineData(false, 20)]
    [InlineData(true, 7)]
    public async Task Many_headlines_fit_a_screen_even_under_the_threshold_bar(bool phone, int atLeast)
    {
        await Api.AddArticlesAsync(40);
        await Api.AddAsync("""{"text":"Urgent","busybird":{"level":2}}""");
        var page = await NewTabAsync(phone);
        if (!phone)
        {
            await page.SetViewportSizeAsync(1440, 900);
        }

        await page.ReadAsync();

        await Expect(page.Locator(".bb-threshold")).ToBeVisibleAsync();
        await Expect(page.Locator(".bb-row").Nth(atLeast - 1)).ToBeInViewportAsync(new() { Ratio = 1 });
        await PageQualityTests.CheckAsync(page);
    }

    [Fact]
    public async Task Passing_headlines_marks_nothing_and_opening_one_or_following_its_link_marks_it()
    {
        await Api.AddArticlesAsync(80);
        var page = await ReadAsync();
        await page.LookAsync();
        await page.KeysAsync("j", "j", "j");
        await page.ScrollToAsync("a10");
        await page.LookAsync();

        await page.Headline(12).ClickAsync();
        await Expect(page.Article().Locator(".bb-title")).ToHaveTextAsync("Headline 12");
        await AckedAreAsync("a12");
        await PageQualityTests.CheckAsync(page);

        await page.KeysAsync("j");
        await Expect(page.Article().Locator(".bb-title")).ToHaveTextAsync("Headline 13");
        await page.KeysAsync("Escape");
        await Expect(page.Article()).ToBeHiddenAsync();
        await page.Context.RunAndWaitForPageAsync(() => page.KeysAsync("j", "v"));
        await AckedAreAsync("a12 a13 a14");
    }

    [Fact]
    public async Task Under_manual_opening_marks_nothing()
    {
        await Api.PutAsync("api/timelines/home", """{"ackMode":"manual"}""");
        await Api.AddArticlesAsync(3);
        var page = await ReadAsync();

        await page.Headline(0).ClickAsync();
        await Expect(page.Article().Locator(".bb-title")).ToHaveTextAsync("Headline 0");
        await page.KeysAsync("j");
        await Expect(page.Article().Locator(".bb-title")).ToHaveTextAsync("Headline 1");
        await page.KeysAsync("m");

        await AckedAreAsync("a1");
    }

    [Fact]
    public async Task An_article_that_cannot_be_loaded_stays_unread()
    {
        await Api.AddArticlesAsync(2);
        var page = await ReadAsync();
        await page.RouteAsync("**/article", route => route.AbortAsync());

        await page.Headline(0).ClickAsync();

        await Expect(page.Locator("#bb-toast")).ToContainTextAsync("cannot be reached");
        await page.KeysAsync("j", "m");
        await AckedAreAsync("a1");
    }

    [Theory]
    [InlineData(1280, "beside")]
    [InlineData(900, "within")]
    public async Task An_article_keeps_its_buttons_in_reach_and_outlives_a_reload(int width, string place)
    {
        await Api.AddArticlesAsync(30);
        var page = await NewTabAsync();
        await page.SetViewportSizeAsync(width, 800);
        await page.ReadAsync();

        await page.Headline(5).ClickAsync();

        await Expect(page.Article()).ToHaveAttributeAsync("data-place", place);
        await Expect(page.Article().GetByLabel("Star")).ToBeInViewportAsync(new() { Ratio = 1 });
        await page.Article().GetByLabel("Star").ClickAsync();
        await Expect(page.Locator(".bb-row[data-starred] .bb-row-title")).ToHaveTextAsync("Headline 5");
        await page.ReloadAsync();
        await Expect(page.Article().Locator(".bb-title")).ToHaveTextAsync("Headline 5");
    }

    [Fact]
    public async Task On_a_phone_the_article_covers_the_list_and_Back_returns_to_the_same_row()
    {
        await Api.AddArticlesAsync(60);
        var page = await ReadAsync(phone: true);
        await page.ScrollToAsync("a20");
        await Expect(page.Locator("h1")).Not.ToBeInViewportAsync();
        var top = await page.Headline(23).TopAsync();

        await page.Headline(23).TapAsync();
        await Expect(page.Article()).ToHaveAttributeAsync("data-place", "over");
        await AckedAreAsync("a23");
        await PageQualityTests.CheckAsync(page);
        await page.GoBackAsync();

        await Expect(page.Article()).ToBeHiddenAsync();
        Assert.Equal(top, await page.Headline(23).TopAsync(), 1.0);
        await page.EvaluateAsync("scrollBy(0, -100)");
        await Expect(page.Locator("h1")).ToBeInViewportAsync();
    }

    [Fact]
    public async Task A_swipe_to_the_right_marks_and_one_to_the_left_stars_and_a_short_one_does_nothing()
    {
        await Api.AddArticlesAsync(5);
        var page = await ReadAsync(phone: true);

        await page.Headline(0).SwipeAsync(fromX: 150, toX: 190);
        await page.Headline(1).SwipeAsync(fromX: 80, toX: 280);
        await page.Headline(2).SwipeAsync(fromX: 280, toX: 80);

        await Waiting.ForAsync("a2", async () => string.Join(' ', await Api.IdsAsync("q=is:starred")));
        await AckedAreAsync("a1");
        await Expect(page.Article()).ToBeHiddenAsync();
    }

    [Fact]
    public async Task The_layout_follows_the_titles_until_the_reader_or_the_setting_chooses()
    {
        await Api.AddManyAsync(2);
        var page = await ReadAsync();
        await Expect(page.Locator(".bb-reader")).ToHaveAttributeAsync("data-layout", "cards");

        await Api.AddArticlesAsync(3);
        await page.ReadAsync();
        await Expect(page.Locator(".bb-row")).ToHaveCountAsync(5);

        await page.RunAndWaitForResponseAsync(() => page.KeysAsync("l"), "**/choices");
        await page.ReadAsync();
        await Expect(page.Locator(".bb-reader")).ToHaveAttributeAsync("data-layout", "cards");

        await Api.PutAsync("api/timelines/home", """{"layout":"headlines"}""");
        await page.ReadAsync();
        await Expect(page.Locator(".bb-row")).ToHaveCountAsync(5);
    }

    [Fact]
    public async Task Among_cards_reading_on_marks_the_article_and_keeps_its_buttons_in_reach()
    {
        await Api.PutAsync("api/timelines/home", """{"layout":"cards"}""");
        await Api.AddArticlesAsync(3);
        var page = await ReadAsync();

        await page.Card("a1").GetByText("Read on").ClickAsync();

        await AckedAreAsync("a1");
        await Expect(page.Card("a1").GetByLabel("Star")).ToBeInViewportAsync(new() { Ratio = 1 });
        await page.Card("a1").GetByLabel("Close the article").ClickAsync();
        await Expect(page.Card("a1").GetByText("Read on")).ToBeInViewportAsync();
    }

    [Fact]
    public async Task Levels_show_only_once_they_differ()
    {
        await Api.AddManyAsync(2);
        var page = await ReadAsync();
        await Expect(page.Locator(".bb-threshold")).ToHaveCountAsync(0);
        await Expect(page.Card("s0").Locator(".bb-level")).ToBeHiddenAsync();

        await Api.AddManyAsync(1, _ => 1, prefix: "high");

        await Expect(page.Locator(".bb-threshold")).ToBeVisibleAsync();
        await Expect(page.Card("s0").Locator(".bb-level")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_sources_name_leads_to_its_items_which_can_be_marked_read_alone()
    {
        await using var site = await StandInSite.StartAsync();
        var owls = await Api.SubscribeAsync(site, "Owls", "Barn", "Tawny");
        await Api.SubscribeAsync(site, "Terns", "Arctic");
        var page = await ReadAsync();

        await page.Locator(".bb-list").GetByRole(AriaRole.Link, new() { Name = "Owls" }).First.ClickAsync();

        await Expect(page).ToHaveURLAsync($"{Address}timelines/home?source={owls}");
        await page.LiveAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync("Owls");
        await Expect(page.Locator(".bb-row-title")).ToHaveTextAsync(["Barn", "Tawny"]);
        await page.Button("Mark all read").ClickAsync();
        await Expect(page.Locator(".bb-threshold-sum")).ToHaveTextAsync("0 unread");
        Assert.Single(await Api.IdsAsync("ack_state=unacked"));
    }

    [Fact]
    public async Task The_link_can_be_copied()
    {
        await Api.AddArticlesAsync(2);
        var page = await ReadAsync();
        await page.Context.GrantPermissionsAsync(["clipboard-read", "clipboard-write"]);

        await page.Card("a1").ChooseAsync("Copy the link");

        await Expect(page.Locator("#bb-toast")).ToContainTextAsync("The link is copied.");
        Assert.Equal($"{Address}healthz?a=1", await page.EvaluateAsync<string>("navigator.clipboard.readText()"));
        await Expect(page.Article()).ToBeHiddenAsync();
    }
}
