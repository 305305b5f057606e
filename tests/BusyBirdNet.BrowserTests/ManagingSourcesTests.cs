using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.BrowserTests;

public sealed class ManagingSourcesTests(Chromium chromium) : BrowserTest(chromium)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Feeds_are_imported_from_the_welcome_page_and_then_sorted_filtered_and_moved(bool phone)
    {
        await using var site = await StandInSite.StartAsync();
        var busy = site.Serve("/busy", StandInSite.Rss(Enumerable.Range(0, 15).Select(i => $"item {i}")));
        var quiet = site.Serve("/quiet", StandInSite.Rss());
        var opml = $"""
            <opml><body><outline text='Birds'>
              <outline text='Wrens' xmlUrl='{busy}'/><outline text='Owls' xmlUrl='{quiet}'/>
              <outline text='Dodos' xmlUrl='{site.Url("/gone")}'/>
            </outline></body></opml>
            """;
        var file = new FilePayload
        {
            Name = "feeds.opml",
            MimeType = "text/xml",
            Buffer = Encoding.UTF8.GetBytes(opml),
        };
        var page = await NewTabAsync(phone);
        await page.GotoAsync("");
        await Expect(page.GetByLabel("Import OPML")).ToBeEnabledAsync();
        await page.GetByLabel("Import OPML").SetInputFilesAsync(file);

        await Expect(page.GetByText("Added 3 sources.")).ToBeVisibleAsync();
        await Expect(page.Locator(".bb-source-groups button"))
            .ToHaveTextAsync(["All 3", "Failing 1", "Silent 1", "Noisy 1", "Paused 0"]);
        await page.Button("Unread").ClickAsync();
        await Expect(page.Locator(".bb-source-row [data-column=unread]")).ToHaveTextAsync(["15", "", ""]);
        await page.Button("Noisy 1").ClickAsync();
        await Expect(page).ToHaveURLAsync(new Regex(@"sources\?show=noisy&sort=-unread$"));
        await page.ReloadAsync();
        await page.GetByLabel("Select this page").CheckAsync();
        await page.Button("Move…").ClickAsync();
        await Expect(page.GetByLabel("Take their 15 items along")).ToBeCheckedAsync();
        await PageQualityTests.CheckAsync(page);
        await page.Button("Move 1 source").ClickAsync();

        await Expect(page.GetByText("Moved 1 source. 15 items went along.")).ToBeVisibleAsync();
        Assert.Equal(15, (await Api.IdsAsync()).Length);
    }

    [Fact]
    public async Task A_feed_starts_with_its_latest_few_and_is_paused_refreshed_and_given_a_level()
    {
        await using var site = await StandInSite.StartAsync();
        var titles = Enumerable.Range(0, 8).Select(i => $"item {i}").ToList();
        var feed = site.Serve("/feed", StandInSite.Rss(titles));
        var page = await NewTabAsync();
        await page.GotoAsync("sources");
        var unread = page.Locator(".bb-source-row [data-column=unread]");

        await page.GetByLabel("Address of a site or feed").FillAsync(feed);
        await page.Button("Preview").ClickAsync();
        await page.GetByLabel("Start with only the latest 5").CheckAsync();
        await page.Button("Add to home").ClickAsync();
        await Expect(unread).ToHaveTextAsync("5");

        await page.GetByLabel("Select this page").CheckAsync();
        var bulk = page.Locator(".bb-bulk");
        await bulk.GetByText("Pause", new() { Exact = true }).ClickAsync();
        await Expect(page.Button("Paused 1")).ToBeVisibleAsync();

        site.Serve("/feed", StandInSite.Rss(["a new item", .. titles]));
        await page.GetByLabel("Select this page").CheckAsync();
        await bulk.GetByText("Refresh", new() { Exact = true }).ClickAsync();
        await Expect(unread).ToHaveTextAsync("6");

        await page.GetByLabel("Select this page").CheckAsync();
        await page.Button("Set level…").ClickAsync();
        await page.GetByLabel("New level").FillAsync("2");
        await page.Button("Set the level").ClickAsync();
        await Waiting.ForAsync(6, async () => (await Api.IdsAsync("min_level=2")).Length);
        Assert.Equal(9, (await Api.IdsAsync()).Length);
    }

    [Fact]
    public async Task All_that_match_are_removed_across_pages_and_a_managed_source_is_skipped_with_a_reason()
    {
        await StartAsync(
            $$"""  "Timelines": [ { "Name": "home", "Sources": [ { "Url": "{{Address}}own", "Name": "A", "Paused": true } ] } ]"""
        );
        for (var i = 0; i < 55; i++)
        {
            await Api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{Address}}feed{{i}}","paused":true}""");
        }

        var page = await NewTabAsync();
        await page.GotoAsync("sources");
        await page.GetByLabel("Select this page").CheckAsync();
        await page.Button("Select all 56").ClickAsync();
        await page.Button("Remove…").ClickAsync();
        await page.Button("Remove 56 sources").ClickAsync();

        await Expect(page.GetByText("Removed 55 of 56 sources.")).ToBeVisibleAsync();
        await Expect(page.Locator(".bb-problems")).ToContainTextAsync("managed by the configuration file");
        await Expect(page.Locator(".bb-source-row a")).ToHaveTextAsync(["A"]);
    }
}
