using System.Text.Json;
using BusyBirdNet.Core.Text;
using static BusyBirdNet.Tests.Sources.Feeds.Fixture;

namespace BusyBirdNet.Tests.Sources.Feeds;

public class FeedContentTests
{
    [Theory]
    [InlineData("Tue, 03 Mar 2020 15:30:00 IST", "en", "+0530")]
    [InlineData("Tue, 03 Mar 2020 15:30:00 IST", "he", "+0200")]
    [InlineData("2020-03-03 15:30 IST", "en-IE", "+0100")]
    [InlineData("Tue Mar 03 15:30:00 WIB 2020", "id", "+0700")]
    [InlineData("Tue, 03 Mar 2020 15:30:00 CST", "zh-CN", "+0800")]
    [InlineData("Tue, 03 Mar 2020 15:30:00 CST", "en", "-0600")]
    [InlineData("March 3, 2020 3:30 PM ET", "en", "-0500")]
    [InlineData("Tue, 03 Mar 2020 15:30:00 India Standard Time", "en", "+0530")]
    [InlineData("Tue, 03 Mar 2020 15:30:00 +02:00 IST", "en", "+0200")]
    [InlineData("Tue, Mar 3 2020 3:30 pm", "en", "+0000")]
    public void A_zone_name_is_read_as_its_feed_means_it(string date, string language, string offset)
    {
        var feed = Rss($"<title>a</title><pubDate>{date}</pubDate>");
        var status = One(feed.Replace("<channel>", $"<channel><language>{language}</language>"));
        Assert.Equal($"Tue Mar 03 15:30:00 {offset} 2020", status.Text("created_at"));
        Assert.True(status.Field("busybird").Field("original").IsAbsent());
    }

    [Theory]
    [InlineData("<media:thumbnail url='/u/7?s=60' width='30' height='30'/>", "")]
    [InlineData("<media:thumbnail url='/avatars/7.png'/><description>&lt;img src='/owl.jpg'></description>", "owl.jpg")]
    [InlineData("<enclosure url='/owl-150x150.jpg'/><description>&lt;img src='/owl.jpg'></description>", "owl.jpg")]
    [InlineData(
        "<media:content url='/owl.jpg?width=140' width='140'/><media:content url='/owl.jpg?width=460' width='460'/>",
        "owl.jpg?width=460"
    )]
    [InlineData(
        "<media:thumbnail url='/s72-c/owl.jpg'/><description>&lt;img src='/s1600/owl.jpg'></description>",
        "s1600/owl.jpg"
    )]
    [InlineData(
        "<enclosure url='/chart.png?id=1'/><enclosure url='/chart.png?id=2'/>",
        "chart.png?id=1 chart.png?id=2"
    )]
    public void Each_picture_comes_once_at_its_largest_and_no_icon_does(string item, string expected)
    {
        var media = One(Rss(item)).Field("extended_entities").Items("media");
        var paths = media.Select(picture => picture.Text("media_url")!.Replace("https://birds.example/", ""));
        Assert.Equal(expected, string.Join(' ', paths));
    }

    [Theory]
    [InlineData("<dc:creator>Ann</dc:creator><dc:creator>Bo</dc:creator><author>ann@birds.example</author>")]
    [InlineData("<author><name>Ann</name></author><author><name>Bo</name></author><author><name>Bo</name></author>")]
    public void Co_authors_are_all_named(string authors)
    {
        var status = One(Rss($"<title>a</title>{authors}"));
        Assert.Equal("Ann, Bo", status.Field("user").Text("name"));
        AssertJson("""["Ann","Bo"]""", status.Field("busybird").Field("authors"));
    }

    [Theory]
    [InlineData("<comments>/talk</comments><slash:comments>5</slash:comments>", "https://birds.example/talk")]
    [InlineData(
        "<link rel='replies' href='/c.atom'/><link rel='replies' type='text/html' href='/talk'/>",
        "https://birds.example/talk"
    )]
    [InlineData("<comments>5</comments>", null)]
    public void The_page_of_the_comments_is_kept(string item, string? expected) =>
        Assert.Equal(expected, One(Rss($"<title>a</title>{item}")).Own("comments_url"));

    [Theory]
    [InlineData("<enclosure url='magnet:?xt=1'/>")]
    [InlineData("<link>magnet:?xt=1</link>")]
    [InlineData("<torrent><magnetURI><![CDATA[magnet:?xt=1]]></magnetURI></torrent>")]
    public void A_magnet_link_is_an_attachment(string item) =>
        AssertJson(
            """[{"url":"magnet:?xt=1","type":"application/x-bittorrent"}]""",
            One(Rss($"<title>a</title>{item}")).Field("busybird").Field("attachments")
        );

    [Fact]
    public void Reading_more_of_an_item_changes_no_id()
    {
        const string Alert = "<guid>a</guid><title>a</title><dc:creator>Ann</dc:creator><dc:creator>Bo</dc:creator>";
        var statuses = Read(
            Rss(
                "<title>10&lt;sup>3&lt;/sup> gulls</title>",
                "<title>b</title><media:thumbnail url='/7' width='30'/><enclosure url='magnet:?xt=1'/>",
                $"{Alert}<pubDate>Tue, 03 Mar 2020 15:30:00 IST</pubDate>",
                $"{Alert}<pubDate>Wed, 04 Mar 2020 15:30:00 IST</pubDate>"
            )
        );

        Assert.Equal("10^3 gulls", statuses[0].Own("title"));

        // These are the keys that the first release gave.
        Assert.Equal(
            ["230ce001094e509a", "af4af9dcaa5d5991", "4882e8b0f553f9c5", "0a5a0f0ebc898b48"],
            statuses.Select(KeyOf)
        );
    }

    private static string KeyOf(JsonElement status) => status.Text("id")!.Split(':')[^1];
}
