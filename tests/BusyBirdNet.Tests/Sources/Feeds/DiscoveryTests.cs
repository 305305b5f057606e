using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Feeds;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Feeds;

public class FeedRankingTests
{
    [Theory]
    [InlineData("/category/owls/", "/feed/ /comments/feed/ /category/owls/feed/", "/category/owls/feed/")]
    [InlineData("/category/owls/page/2?utm_source=x", "/feed/ /category/owls/feed/", "/category/owls/feed/")]
    [InlineData("/?cat=3", "/?feed=rss2 /?feed=comments-rss2 /?feed=rss2&cat=3", "/?feed=rss2&cat=3")]
    [InlineData("/tag/owls.html", "/feeds/all.atom.xml /feeds/owls.atom.xml", "/feeds/owls.atom.xml")]
    [InlineData("/c/owls", "/latest.rss /c/owls-and-more.rss /c/owls.rss", "/c/owls.rss")]
    [InlineData("/blog/", "/blog/tag/owls/feed /blog/feed", "/blog/feed")]
    [InlineData("/category/comments/", "/feed/ /category/comments/feed/", "/category/comments/feed/")]
    [InlineData("/", "/comments/feed/ /all.xml /owls/feed", "/all.xml")]
    [InlineData("/2024/05/a-post/", "/feed/ /2024/05/a-post/feed/", "/feed/")]
    [InlineData("/a-post/", "/feed/ /a-post/feed/|Kommentar-Feed", "/feed/")]
    public void The_feed_of_the_pasted_section_comes_first(string page, string links, string expected)
    {
        var address = new Uri("https://a.example" + page);
        var tags = links
            .Split(' ')
            .Select(link => link.Split('|'))
            .Select(link =>
                $"<link rel=alternate type=application/rss+xml href='{link[0]}' title='{link.ElementAtOrDefault(1)}'>"
            );

        var ordered = new FeedRanking(address).Order(FeedLinks.Find(string.Concat(tags), address));

        Assert.Equal(expected, ordered[0].Address.PathAndQuery);
    }
}

public class DiscoveryTests : FakeClockTest
{
    private const string SiteLink = "<link rel=alternate type=application/rss+xml href=/all>";

    [Fact]
    public async Task Without_a_link_element_a_feed_is_found_by_an_anchor_or_a_usual_path()
    {
        (string Body, string Feed)[] pages =
        [
            ("<a href=x type=application/rss+xml>More</a>", "x"),
            ("<a href=/elsewhere>About feeds and more</a> <a href=news><b>Subscribe via RSS</b></a>", "news"),
            ("<a href=latest><img alt='Atom feed'></a>", "latest"),
            ("<a href=comments/feed>Comments</a> <a href=posts.rss>Follow</a>", "posts.rss"),
            ("<a href=gone.rss>RSS</a>", "index.xml"),
            ("<link rel=alternate type=application/rss+xml href=gone>", "atom.xml"),
            ("Nothing", "feed"),
        ];
        foreach (var (index, (body, feed)) in pages.Index())
        {
            Site.Serve($"/{index}/comments/feed", Rss("comment"));
            var expected = Site.Serve($"/{index}/{feed}", Rss("a"));

            Assert.Equal(expected, (await PreviewAsync(Site.Serve($"/{index}/", $"<html>{body}"))).Url);
        }

        var atRoot = Site.Serve("/rss.xml", Rss("a"));
        Assert.Equal(atRoot, (await PreviewAsync(Site.Serve("/about.html", "<html>"))).Url);
    }

    [Fact]
    public async Task A_blogroll_is_not_the_sites_feed_but_one_hosted_feed_is()
    {
        await using var other = await StartAsync(PublicHost);
        var one = other.Serve("/one.rss", Rss("a"));
        var blogroll = Site.Serve("/", $"<html><a href={one}>RSS</a> <a href={other.Url("/two.rss")}>RSS</a>");

        Assert.Contains("no feed link", (await FailureOf(await AddPausedAsync(blogroll))).Message);
        Assert.Equal(one, (await PreviewAsync(Site.Serve("/", $"<html><a href={one}>RSS</a>"))).Url);
    }

    [Fact]
    public async Task A_feed_that_shows_a_page_for_a_while_is_not_replaced_by_a_guess()
    {
        Site.Serve("/feed", Rss("other"));
        var source = await AddPausedAsync(Site.Serve("/owls", Rss("a")));
        await RefreshAsync(source);
        Site.Serve("/owls", "<html>Back soon. <a href=/feed>RSS</a>");

        await FailureOf(source);
        await FailureOf(await AddPausedAsync(Site.Url("/owls?token=expired")));

        Assert.Equal(["a"], Titles());
    }

    [Fact]
    public async Task The_whole_site_stands_in_for_a_section_that_is_absent_but_not_for_one_that_is_down()
    {
        var whole = Site.Serve("/all", Rss("everything"));
        var page = Site.Serve(
            "/owls/",
            $"<html>{SiteLink}<link rel=alternate type=application/rss+xml href=feed title=Owls>"
        );
        Assert.Equal(whole, (await PreviewAsync(page)).Url);

        Site.Fail("/owls/feed", 500);
        await Assert.ThrowsAsync<SourceException>(() => PreviewAsync(page));

        var section = Site.Serve("/owls/feed", Rss("owls"));
        var preview = await PreviewAsync(page);
        Assert.Equal(section, preview.Url);
        Assert.Equal([new(section, "Owls"), new(whole, "")], preview.Feeds);
    }

    private Task<SourcePreview> PreviewAsync(string url) =>
        Poller.PreviewAsync(new SourceSettings { Url = url }, CancellationToken.None);
}
