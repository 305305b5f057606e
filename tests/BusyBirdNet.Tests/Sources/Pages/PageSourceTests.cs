using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources.Pages;

public sealed class PageSourceTests : FakeClockTest
{
    [Fact]
    public async Task Items_come_once_and_in_the_page_s_order_however_it_is_shuffled_or_tracked()
    {
        var source = await AddPageAsync(NewsSite.Stories("terns owls gulls", "?utm_source=a&pos=1"));
        Assert.Equal(3, await RefreshAsync(source));
        var first = Statuses()[0];
        Assert.Equal("terns\n\nAll about terns.\n\nTalk of terns", first.Text("text"));
        Assert.StartsWith(Site.Url("/news/terns"), first.Field("busybird").Text("status_permalink"));

        Serve(NewsSite.Stories("wrens rooks gulls terns owls", "?pos=2&fbclid=b"));
        Assert.Equal(2, await RefreshAsync(source));
        Assert.Equal(["wrens", "rooks", "terns", "owls", "gulls"], Titles());
    }

    [Fact]
    public async Task Items_that_differ_only_in_their_query_are_all_kept_and_those_of_one_day_keep_their_order()
    {
        string Report(int id) => $"<li>2026-05-03 <a href='/show?id={id}&utm_term={Time.GetUtcNow():O}'>Report</a>";
        var source = await AddPageAsync(NewsSite.Page(Report(2) + Report(1)), item: "#content li");
        await RefreshAsync(source);

        Time.Advance(TimeSpan.FromHours(1));
        Serve(NewsSite.Page(Report(4) + Report(3) + Report(2) + Report(1)));
        Assert.Equal(2, await RefreshAsync(source));
        var links = Statuses().Select(status => new Uri(status.Field("busybird").Text("status_permalink")!));
        Assert.Equal(["?id=4", "?id=3", "?id=2", "?id=1"], links.Select(link => link.Query.Split('&')[0]));
        Assert.All(Statuses(), status => Assert.StartsWith("Sun May 03", status.Text("created_at")));
    }

    [Fact]
    public async Task An_edited_selector_changes_the_items_and_brings_only_what_it_newly_reaches()
    {
        var source = await AddPageAsync(NewsSite.Stories("terns owls"));
        await RefreshAsync(source);

        await ChangeAsync(source, new { titleSelector = "p" });
        Assert.Equal(0, await RefreshAsync(source));
        Assert.Equal(["All about terns.", "All about owls."], Titles());

        Serve(NewsSite.Stories("wrens terns owls"));
        await ChangeAsync(source, new { itemSelector = "a.talk", titleSelector = "" });
        Assert.Equal(1, await RefreshAsync(source));
        Assert.Equal(0, await RefreshAsync(source));
        Assert.Equal("Talk of wrens", Titles()[0]);

        var refusal = await Assert.ThrowsAsync<RefusedException>(() =>
            ChangeAsync(source, new { dateSelector = "p[" })
        );
        Assert.Contains("'p[' is not a CSS selector", refusal.Message);
    }

    [Fact]
    public async Task The_list_that_was_found_is_held_to_and_a_page_that_loses_it_says_so()
    {
        var source = await AddPageAsync(NewsSite.Stories("terns owls"));
        await RefreshAsync(source);
        await RestartAsync();

        Serve(NewsSite.Stories("adverts offers deals").Replace("article", "section"));
        await FailureOf(source);
        Assert.StartsWith("The page no longer matches: nothing matches 'article.story'.", Health(source).Error);

        Serve(NewsSite.Stories("wrens"));
        Assert.Equal(1, await RefreshAsync(source));
        Assert.Null(Health(source).Error);
    }

    [Fact]
    public async Task Headings_without_links_are_items_with_what_follows_them()
    {
        const string Old = "<h2>1.0</h2><p>1 May 2026<p>It flies.";
        var source = await AddPageAsync(NewsSite.Page(Old), item: "h2");
        await RefreshAsync(source);

        Serve(NewsSite.Page("<h2>1.1</h2><p>2 May 2026<ul><li>It lands.</ul>" + Old));
        await RefreshAsync(source);
        Assert.Equal(["1.1\n\nIt lands.", "1.0\n\nIt flies."], Texts());
    }

    [Fact]
    public async Task A_source_without_a_type_is_not_made_a_page_unseen()
    {
        var source = await AddPausedAsync(Serve(NewsSite.Stories("terns owls")));

        Assert.EndsWith(
            "no feed link. To follow its list of links, set its type to page.",
            (await FailureOf(source)).Message
        );
        Assert.Empty(Entries());
    }

    [Fact]
    public async Task A_page_that_cannot_be_read_fails_with_its_reason()
    {
        (string Page, string Reason)[] cases =
        [
            ("%PDF-1.7\0\0<<", "This is not a web page."),
            (string.Concat(Enumerable.Repeat("<div>", 100_000)), "The page is nested too deeply."),
            (string.Concat(Enumerable.Repeat("<br>", 70_000)), "The page has more than 60,000 elements."),
            (string.Concat(Enumerable.Repeat("<p>a", 5001)), "More than 5,000 elements of the page match 'p'"),
            ("<p><p>", "The page does not match the selectors: no 'p' has a title."),
        ];
        var source = await AddPageAsync("", item: "p");
        foreach (var (page, reason) in cases)
        {
            Serve(page);
            Assert.StartsWith(reason, (await FailureOf(source)).Message);
        }

        Serve(string.Concat(Enumerable.Repeat("<div>", 250)) + "<a href=/a>Deep</a>");
        await ChangeAsync(source, new { itemSelector = "p div div div div div a" });
        Assert.StartsWith("The page is nested too deeply to search", (await FailureOf(source)).Message);
    }

    private string Serve(string page) => Site.Serve("/news/", page, "text/html");

    private Task<Source> AddPageAsync(string page, string? item = null) =>
        AddAsync(
            new SourceSettings
            {
                Type = "page",
                Url = Serve(page),
                ItemSelector = item,
            }
        );
}
