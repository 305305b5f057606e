namespace BusyBirdNet.BrowserTests;

public sealed class TodayTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task The_list_holds_still_and_its_end_clears_the_rest_or_picks_more()
    {
        // Each of these takes just over three minutes, so four of them fit into fifteen, and one into five.
        await Api.AddArticlesAsync(12);
        var page = await ReadAsync("");
        await Expect(page.Locator(".bb-row .bb-status-id")).ToHaveTextAsync(["a0", "a1", "a2", "a3"]);
        await page.Headline(0).ClickAsync();
        await AckedAreAsync("a0");
        await Api.AddAsync("""{"id":"urgent","text":"Fire","user":{"screen_name":"wren"},"busybird":{"level":3}}""");
        await Expect(page.Locator(".bb-left")).ToHaveTextAsync("home 9");

        await page.ReadAsync("timelines/home");
        await page.ReadAsync("");
        await Expect(page.Locator(".bb-row .bb-status-id")).ToHaveTextAsync(["a0", "a1", "a2", "a3"]);
        await PageQualityTests.CheckAsync(page);

        await page.Button("Mark the rest read").ClickAsync();
        await AckedAreAsync("a0 a4 a5 a6 a7 a8 a9 a10 a11 urgent");
        await Expect(page.GetByText("Nothing else is unread")).ToBeVisibleAsync();
        await page.Button("Undo").ClickAsync();
        await AckedAreAsync("a0");

        await page.Button("Pick another 15 minutes").ClickAsync();
        await Expect(page.Ids().First).ToHaveTextAsync("urgent");
    }

    [Fact]
    public async Task The_length_is_remembered_and_marking_all_covers_only_the_list()
    {
        await Api.AddArticlesAsync(12);
        var page = await ReadAsync("");
        await page.GetByRole(AriaRole.Link, new() { Name = "5 minutes", Exact = true }).ClickAsync();
        await Expect(page.Locator(".bb-row")).ToHaveCountAsync(1);

        await page.ReadAsync("");
        await page.Button("Mark all read").ClickAsync();

        await AckedAreAsync("a0");
    }
}
