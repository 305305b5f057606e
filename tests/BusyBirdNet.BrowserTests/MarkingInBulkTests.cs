namespace BusyBirdNet.BrowserTests;

public sealed class MarkingInBulkTests(Chromium chromium) : BrowserTest(chromium)
{
    [Theory]
    [InlineData("Older than a day", 1)]
    [InlineData("Older than a week", 7)]
    [InlineData("Older than a month", 30)]
    public async Task Older_items_are_marked_and_that_can_be_undone_after_a_reload(string choice, int leftUnread)
    {
        await Api.AddArticlesAsync(35);
        var page = await ReadAsync();

        await page.Button("Mark older items").ClickAsync();
        await page.Button(choice).ClickAsync();
        await AckedAreAsync(string.Join(' ', Enumerable.Range(leftUnread, 35 - leftUnread).Select(n => $"a{n}")));

        await page.ReloadAsync();
        await page.LiveAsync();
        await Expect(page.Locator(".bb-row")).ToHaveCountAsync(leftUnread);
        await page.Button("Undo").ClickAsync();
        await AckedAreAsync("");
        await Expect(page.Locator(".bb-row:not([data-acked])")).ToHaveCountAsync(35);
    }

    [Fact]
    public async Task Marking_above_a_row_spares_that_row_and_what_the_threshold_hides()
    {
        await Api.AddArticlesAsync(5);
        await Api.AddAsync("""{"id":"low","busybird":{"level":-1}}""");
        var page = await ReadAsync();

        await page.Card("a3").ChooseAsync("Mark all above as read");

        await AckedAreAsync("a0 a1 a2");
    }

    [Fact]
    public async Task A_search_marks_only_its_matches()
    {
        await Api.AddManyAsync(6);
        var page = await ReadAsync("search?q=from:author1");

        await page.Button("Mark all read").ClickAsync();

        await AckedAreAsync("s1 s4");
        await page.Button("Undo").ClickAsync();
        await AckedAreAsync("");
    }

    [Fact]
    public async Task History_lists_what_was_read_latest_first_and_can_leave_out_what_was_marked_in_bulk()
    {
        await Api.PutAsync("api/timelines/home", """{"pageSize":1}""");
        await Api.AddAsync(
            """
            [{"id":"first","created_at":300000,"busybird":{"acked_at":400000}},
             {"id":"third","created_at":200000,"busybird":{"acked_at":600000}},
             {"id":"second","created_at":100000,"busybird":{"acked_at":500000}},
             {"id":"bulk","created_at":250000}]
            """
        );
        await Api.PostAsync("timelines/home/ack.json");
        await Api.AddAsync("""{"id":"unread"}""");

        var page = await ReadAsync("history");

        await Expect(page.Ids()).ToHaveTextAsync(["bulk", "third", "second", "first"]);
        await page.Button("View and counts").ClickAsync();
        await page.GetByLabel("Read one by one").CheckAsync();
        await Expect(page.Ids()).ToHaveTextAsync(["third", "second", "first"]);
    }

    [Theory]
    [InlineData(0, "item", "Also from wren")]
    [InlineData(1, "toot", "Also from Harbour: “Tide”")]
    public async Task An_article_leads_its_story_and_is_named_if_a_higher_post_does(
        int postLevel,
        string leader,
        string named
    )
    {
        await Api.AddAsync(
            $$$"""
            [{"id":"item","text":"Tide","user":{"screen_name":"Harbour"},
              "busybird":{"title":"Tide","status_permalink":"https://news.example/tide"}},
             {"id":"toot","text":"A post that takes longer to read than the article's summary: https://news.example/tide",
              "user":{"screen_name":"wren"},"busybird":{"level":{{{postLevel}}}}}]
            """
        );

        var page = await ReadAsync();

        await Expect(page.Locator(".bb-page > li > .bb-card > .bb-status-id")).ToHaveTextAsync([leader]);
        await Expect(page.GetByText(named)).ToBeVisibleAsync();
    }
}
