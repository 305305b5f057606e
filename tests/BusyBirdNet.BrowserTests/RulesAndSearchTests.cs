namespace BusyBirdNet.BrowserTests;

public sealed class RulesAndSearchTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Two_clicks_make_a_rule_that_the_level_then_explains_and_undo_takes_it_back()
    {
        await Api.AddManyAsync(4, _ => 1);
        var page = await ReadAsync();
        await page.Card("s0").ChooseAsync("More like this");
        await Expect(page.Button("by author0")).ToBeVisibleAsync();
        await PageQualityTests.CheckAsync(page);
        await page.Button("by author0").ClickAsync();

        await Expect(page.Card("s3").Locator(".bb-level"))
            .ToHaveAttributeAsync("title", "Level 2: posted +1, rule 'from:author0' +1");
        await Expect(page.Locator(".bb-step[data-level='2'] b")).ToHaveTextAsync("2 unread");
        await page.Card("s3").Locator(".bb-level").ClickAsync();
        await Expect(page.Locator(".bb-tune")).ToHaveTextAsync("Level 2: posted +1, rule 'from:author0' +1");

        await page.Button("Undo").ClickAsync();
        await Expect(page.Card("s3").Locator(".bb-level")).ToHaveTextAsync("Level 1");
        Assert.Contains("\"rules\":[]", (await Api.GetAsync("api/timelines/home/rules")).Text);
    }

    [Fact]
    public async Task A_search_is_highlighted_paged_widened_and_saved_as_a_view()
    {
        await Api.PutAsync("api/timelines/other");
        await Api.AddManyAsync(90);
        await Api.AddAsync("""{"id":"far","text":"STATUS elsewhere","user":{"screen_name":"author1"}}""", "other");
        var page = await ReadAsync();
        await page.KeysAsync("/");
        await page.GetByRole(AriaRole.Searchbox).FillAsync("status (from:author1");
        await page.KeysAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Alert).First).ToContainTextAsync("character 8");
        await page.GetByRole(AriaRole.Searchbox).FillAsync("status from:author1");
        await page.KeysAsync("Enter");
        await Expect(page.Locator("mark").First).ToHaveTextAsync("Status");
        await page.LiveAsync();
        await page.ScrollToAsync("s58");
        await Expect(page.Ids()).ToHaveCountAsync(30);

        await page.GetByLabel("Where").SelectOptionAsync("");
        await page.Button("Find").ClickAsync();
        await Expect(page.Card("far").Locator("mark")).ToHaveTextAsync("STATUS");
        await PageQualityTests.CheckAsync(await page.LiveAsync());
        await page.GetByLabel("Name of the view").FillAsync("Mine");
        await page.Button("Save as a view").ClickAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "Mine" }).ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync("Mine");
        await page.LiveAsync();
        await Api.AddManyAsync(3, prefix: "new");
        await Expect(page.Button("1 new")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_story_is_one_card_that_opens_the_rest_and_is_acked_with_them()
    {
        await Api.AddAsync(
            """
            [{"id":"item","text":"Tide\n\nThe highest tide of the year is due next week, says the harbour office, and cars should leave the slipway.",
              "busybird":{"title":"Tide","status_permalink":"https://news.example/tide"}},
             {"id":"toot","text":"https://news.example/tide?utm_source=a","user":{"screen_name":"wren"}},
             {"id":"skeet","text":"https://www.news.example/tide/","user":{"screen_name":"tern"}},
             {"id":"later","created_at":100000,"text":"https://news.example/"}]
            """
        );
        var page = await ReadAsync();
        await Expect(page.Locator(".bb-page > li")).ToHaveCountAsync(2);
        await page.GetByText("Also from wren, tern").ClickAsync();
        await Expect(page.Locator(".bb-also .bb-status-username"))
            .ToHaveTextAsync(["wren", "tern"], new() { UseInnerText = true });
        await PageQualityTests.CheckAsync(page);
        await page.KeysAsync("j", "j");
        await AckedAreAsync("item toot skeet");
    }
}
