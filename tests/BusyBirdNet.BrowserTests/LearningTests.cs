using System.Text.RegularExpressions;
using BusyBirdNet.Tests.Sources;
using static BusyBirdNet.Tests.Support.ReadingLife;

namespace BusyBirdNet.BrowserTests;

public sealed class LearningTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_card_says_why_one_click_says_wrong_and_the_page_of_what_was_learned_strikes_it_out()
    {
        await Api.LikeTidesAsync();
        await Api.PostNewsAsync();
        var page = await ReadAsync("");
        await page.Button("Let levels learn").ClickAsync();
        var card = page.Card("tide\\d").First;
        await Expect(card.Locator(".bb-why")).ToContainTextAsync(new Regex(@"^\+[12]: \w+"));
        await Expect(page.GetByText("Put what matters first?")).ToHaveCountAsync(0);
        await page.LiveAsync();
        await PageQualityTests.CheckAsync(page);

        var id = (await card.Locator(".bb-status-id").TextContentAsync())!;
        await card.GetByRole(AriaRole.Button, new() { Name = "Wrong" }).ClickAsync();
        await Expect(card.Locator(".bb-reason")).ToHaveTextAsync("Back at level 0");
        Assert.Equal(0, (await Api.LevelsAsync("any"))[id]);

        await page.GotoAsync("learning");
        var word = page.Locator(".bb-term-row[data-tone='1'] li").First;
        var name = (await word.Locator("bdi").TextContentAsync())!;
        Assert.Contains(name, Tides);
        await word.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(page.Locator(".bb-terms s")).ToHaveTextAsync(name);
        await Expect(page.Button($"Strike out {name}")).ToHaveCountAsync(0);
        await PageQualityTests.CheckAsync(page);

        await page.GetByLabel("home", new() { Exact = true }).UncheckAsync();
        await Waiting.ForAsync(0, async () => (await Api.LevelsAsync("any")).Values.Count(level => level != 0));
    }

    [Fact]
    public async Task What_is_learned_meanwhile_changes_nothing_on_screen_and_is_not_marked_read_unseen()
    {
        await Api.PutAsync("api/timelines/home", """{"learn":true,"threshold":1,"ackMode":"manual"}""");
        await Api.PostNewsAsync();
        await Api.PostAsync("shown", 2, Tides, new { level = 1 });
        var page = await ReadAsync();
        var listBefore = await page.Locator(".bb-list").InnerTextAsync();
        var top = await page.Card("shown0").TopAsync();

        await Api.LikeTidesAsync();
        var raised = (await Api.LearnedLevelsAsync()).Where(item => item.Key[0] == 't' && item.Value > 0).ToList();
        Assert.NotEmpty(raised);
        await Api.DoAsync(["shown0"], "star");
        await Expect(page.Card("shown0")).ToHaveAttributeAsync("data-starred", "");
        Assert.Equal(listBefore, await page.Locator(".bb-list").InnerTextAsync());
        Assert.Equal(top, await page.Card("shown0").TopAsync());

        await page.Button("Mark all read").ClickAsync();
        await Waiting.ForAsync(100, async () => (await Api.LevelsAsync()).Count);
    }

    [Fact]
    public async Task Less_like_this_lowers_the_item_and_can_be_undone()
    {
        await Api.SetLearnAsync(true);
        await Api.AddManyAsync(2);
        var page = await ReadAsync();

        await page.Card("s0").ChooseAsync("Less like this");
        await Expect(page.Card("s0").Locator(".bb-level")).ToHaveTextAsync("Level -1");
        await page.Button("Undo").ClickAsync();

        await Expect(page.Card("s0").Locator(".bb-level")).ToHaveTextAsync("Level 0");
    }

    [Fact]
    public async Task The_offer_is_made_once()
    {
        await Api.AddManyAsync(1);
        var page = await ReadAsync("");
        await page.Button("No, thanks").ClickAsync();
        await Expect(page.Button("No, thanks")).ToHaveCountAsync(0);

        await StartAsync();
        await page.ReadAsync("");

        await Expect(page.Button("No, thanks")).ToHaveCountAsync(0);
        Assert.Contains("\"learn\":false", (await Api.GetAsync("api/timelines")).Text);
    }

    [Fact]
    public async Task The_welcome_page_turns_it_on_for_the_imported_feeds()
    {
        await using var site = await StandInSite.StartAsync();
        var feed = site.Serve("/feed", StandInSite.Rss("a"));
        var opml = $"""<opml><body><outline text="Birds"><outline xmlUrl="{feed}"/></outline></body></opml>""";
        await File.WriteAllTextAsync(Folder.File("feeds.opml"), opml);
        var page = await ReadAsync("");
        var offer = page.GetByLabel("Let levels learn");
        await Expect(offer).ToBeEnabledAsync();
        await Expect(offer).ToBeCheckedAsync();

        await page.GetByLabel("Import OPML").SetInputFilesAsync(Folder.File("feeds.opml"));
        await page.WaitForURLAsync("**/sources");
        await page.GotoAsync("learning");

        await Expect(page.GetByLabel("Birds", new() { Exact = true })).ToBeCheckedAsync();
        await Expect(page.GetByLabel("home", new() { Exact = true })).Not.ToBeCheckedAsync();
    }
}
