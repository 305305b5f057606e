using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Tests.Sources.Feeds;

public class KnownSitesTests
{
    private const string Channel = "UCabcdefghijklmnopqrstuv";
    private const string Videos = "https://www.youtube.com/feeds/videos.xml";

    [Theory]
    [InlineData($"m.youtube.com/channel/{Channel}/videos?si=x", $"{Videos}?channel_id={Channel}")]
    [InlineData("youtube.com/playlist?list=PL1-a_b", $"{Videos}?playlist_id=PL1-a_b")]
    [InlineData("youtube.com/watch?v=1&list=PL1", $"{Videos}?playlist_id=PL1")]
    [InlineData("youtube.com/user/wren", $"{Videos}?user=wren")]
    [InlineData("youtube.com/@wren/videos?si=x", "https://www.youtube.com/@wren")]
    [InlineData("old.reddit.com/r/owls/", "https://www.reddit.com/r/owls/.rss")]
    [InlineData("reddit.com/r/owls/top/?t=week", "https://www.reddit.com/r/owls/top/.rss?t=week")]
    [InlineData("reddit.com/u/wren", "https://www.reddit.com/user/wren/.rss")]
    [InlineData("github.com/wren?tab=repositories", "https://github.com/wren.atom")]
    [InlineData("github.com/wren/nest.git", "https://github.com/wren/nest/releases.atom")]
    [InlineData("github.com/wren/nest.json", "https://github.com/wren/nest.json/releases.atom")]
    [InlineData("github.com/wren/nest/tags", "https://github.com/wren/nest/tags.atom")]
    [InlineData("github.com/wren/nest/commits/main/", "https://github.com/wren/nest/commits/main.atom")]
    public void A_usual_address_becomes_its_feed_and_stays_that(string pasted, string expected)
    {
        var settings = new SourceSettings { Url = pasted }.WithKnownFeed();

        Assert.Equal(("feed", expected), (settings.Type, settings.Url));
        Assert.Equal(settings, settings.WithKnownFeed());
    }

    [Theory]
    [InlineData("youtube.com/watch?v=1")]
    [InlineData("youtube.com.example/@wren")]
    [InlineData("reddit.com/r/owls.rss")]
    [InlineData("reddit.com/r/owls/comments/1/a")]
    [InlineData("github.com/trending")]
    [InlineData("github.com/wren.private.atom?token=x")]
    [InlineData("github.com/wren/nest/issues")]
    [InlineData("ann:pw@old.reddit.com/r/owls")]
    [InlineData("github.com/wren/nest", "page")]
    public void Any_other_is_left_alone(string pasted, string? type = null)
    {
        var settings = new SourceSettings { Url = pasted, Type = type };

        Assert.Equal(settings, settings.WithKnownFeed());
    }

    [Fact]
    public void A_handle_s_page_gives_its_own_channel_and_no_other()
    {
        const string Page =
            $$"""<script>{"channelId":"UC0000000000000000000000","externalId":"{{Channel}}"}</script>""";

        var feed = Assert.Single(YouTube.FindFeed(Page, new Uri("https://www.youtube.com/@wren")));

        Assert.Equal($"{Videos}?channel_id={Channel}", feed.Address.AbsoluteUri);
        Assert.Empty(YouTube.FindFeed(Page, new Uri("https://a.example/")));
    }
}
