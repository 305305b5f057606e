using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Tests.Storage;

namespace BusyBirdNet.Tests.Core.Stories;

public sealed class StoryTests : IDisposable
{
    private const string Page = "https://news.example/2026/tide";

    private readonly OpenStore store = new();

    public void Dispose() => store.Dispose();

    [Theory]
    [InlineData(Page, "http://www.News.example/2026/tide/?utm_source=x&fbclid=y#top", true)]
    [InlineData("https://news.example/?p=7&lang=en", "https://m.news.example/index.php?lang=en&ref=rss&p=7", true)]
    [InlineData("https://news.example/?p=7", "https://news.example/?p=8", false)]
    [InlineData("https://news.example/Tide", "https://news.example/tide", false)]
    [InlineData("https://app.example/#/a", "https://app.example/#/b", false)]
    [InlineData("https://news.example", "https://news.example/?utm_source=x", false)]
    [InlineData("https://news.example/en/", "https://news.example/en/", false)]
    [InlineData("https://social.example/@wren", "https://social.example/@wren", false)]
    public async Task Two_links_are_one_story_when_they_name_one_article(string first, string second, bool same)
    {
        await store.AddAsync(Post("a", first), Post("b", second));
        Assert.Matches(same ? @"^(a\+b|b\+a)$" : "^a b$", Rows());
    }

    [Fact]
    public async Task An_article_leads_the_posts_and_reposts_that_link_to_it_across_a_restart()
    {
        await store.AddAsync(
            Post("toot", Page + "?utm_medium=social"),
            Article("item", Page),
            $$"""{"id":"boost","user":{"screen_name":"x"},"retweeted_status":{{Post("skeet", Page)}}}""",
            $$$"""{"id":"reply","in_reply_to_status_id":1,"text":"{{{Page}}}","user":{"screen_name":"y"}}""",
            Post("roundup", $"{Page} https://other.example/a")
        );
        store.Restart();
        Assert.Equal("item+toot+boost reply roundup", Rows());
        Assert.Equal(5, store.Ids().Length);
    }

    [Fact]
    public async Task Reposts_of_one_post_are_one_card_with_it()
    {
        static string Repeat(string by, string of) =>
            $$"""{"id":"{{by}}","user":{"screen_name":"{{by}}"},"retweeted_status":{{Post(of, "")}}}""";
        await store.AddAsync(Post("a", ""), Repeat("x", "a"), Repeat("y", "a"), Repeat("z", "b"));
        Assert.Equal("a+x+y z", Rows());
    }

    [Fact]
    public async Task One_voice_that_repeats_a_link_is_saying_different_things()
    {
        await store.AddAsync(
            Article("episode1", "https://show.example/listen"),
            Article("episode2", "https://show.example/listen"),
            Post("p", Page, "wren"),
            Post("q", Page, "wren")
        );
        Assert.Equal("episode1 episode2 p q", Rows());
    }

    [Fact]
    public async Task A_card_carries_what_lies_below_the_threshold_but_no_read_status_hides_an_unread_one()
    {
        await store.AddAsync(
            Post("low", Page),
            Post("other", ""),
            $$$"""{"id":"high","text":"{{{Page}}}","busybird":{"level":1}}"""
        );
        Assert.Equal("1 high+low", Rows(threshold: 1));
        await store.Acks.AckAsync(store.A, new AckRequest(["high"]));
        Assert.Equal("high low other", Rows());
    }

    [Fact]
    public async Task A_timeline_can_turn_it_off_or_raise_a_story_once()
    {
        await store.Timelines.PutAsync("a", JsonElement.Parse("""{"StoryBoost":2}"""));
        foreach (var (id, level) in ((string, int)[])[("a", 0), ("b", 2), ("c", 2)])
        {
            await store.AddAsync(Post(id, Page));
            Assert.Equal(level, Assert.Single(store.Statuses.Counts(store.A.Id).Levels).Level);
        }

        Assert.Equal(0, await store.Get<BusyBirdNet.Core.Rules.Reruling>().ApplyAsync(null));
        Assert.Equal("several sources +2", Ruling.Explain(store.Statuses.Find(store.A.Id, "a")!));
        await store.Timelines.PutAsync("a", JsonElement.Parse("""{"GroupStories":false}"""));
        Assert.Equal("a b c", Rows());
    }

    private static string Post(string id, string link, string? by = null)
    {
        var post = new
        {
            id,
            text = $"See {link}",
            user = new { screen_name = by ?? id },
        };
        return JsonSerializer.Serialize(post);
    }

    private static string Article(string id, string link)
    {
        var article = new
        {
            id,
            text = new string('x', 500),
            user = new { screen_name = id },
            busybird = new
            {
                title = id,
                status_permalink = link,
                source = new { id = "feed" },
            },
        };
        return JsonSerializer.Serialize(article);
    }

    private static string Describe(Row row)
    {
        if (row.Entry is null)
        {
            return $"{row.Hidden}";
        }

        return string.Join('+', row.Also.Prepend(row.Entry).Select(entry => entry.Id));
    }

    /// <summary>The rows of the first page: a story as its ids joined by "+", and a hidden run as its length.</summary>
    private string Rows(int threshold = 0)
    {
        var view = ReadingView.Of(store.A);
        var list = new ReadingList(store.Statuses, store.Get<StoryGroups>(), store.Get<Search>(), new());
        var session = new ReadingSession(view.Key, threshold, false, true, store.Statuses.LastSequence);
        var rows = list.GetPage(view, session).Rows.Select(Describe);
        return string.Join(' ', rows.Order(StringComparer.Ordinal));
    }
}
