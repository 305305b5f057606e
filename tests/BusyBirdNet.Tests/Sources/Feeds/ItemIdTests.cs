using BusyBirdNet.Core.Text;
using static BusyBirdNet.Tests.Sources.Feeds.Fixture;

namespace BusyBirdNet.Tests.Sources.Feeds;

public class ItemIdTests
{
    [Theory]
    [InlineData(
        "<guid>1</guid><title>a</title><link>/a</link>",
        "<guid> 1 </guid><title>edited</title><link>/moved</link>"
    )]
    [InlineData("<link>/a</link><title>a</title>", "<link>/a</link><title>edited</title>")]
    [InlineData("<title>a</title><pubDate>2020-03-03</pubDate>", "<title>a</title><pubDate>2020-03-04</pubDate>")]
    public void An_item_keeps_its_id_when_it_is_edited_and_moves_down(string before, string after) =>
        Assert.Equal(Ids(before)[0], Ids("<title>newer</title>", after)[1]);

    [Theory]
    [InlineData("<guid>1</guid><title>a</title>", "<guid>1</guid><title>b</title>")]
    [InlineData("<link>/a</link><description>a</description>", "<link>/a</link><description>b</description>")]
    [InlineData("<title>a</title><pubDate>2020-03-03</pubDate>", "<title>a</title><pubDate>2020-03-04</pubDate>")]
    [InlineData("<guid/><enclosure url='/a.mp3'/>", "<guid/><enclosure url='/b.mp3'/>")]
    public void Items_that_differ_are_both_kept_in_either_order_and_exact_repeats_are_one(string first, string second)
    {
        var ids = Ids(first, second, first);

        Assert.Equal((2, 2), (ids.Count, ids.Distinct().Count()));
        Assert.Equal([ids[1], ids[0]], Ids(second, first));
    }

    [Fact]
    public void A_link_to_the_front_page_does_not_identify_an_item() =>
        Assert.NotEqual(
            Ids("<link>https://birds.example/</link><title>Rain</title>"),
            Ids("<link>https://birds.example/</link><title>Sun</title>")
        );

    private static List<string?> Ids(params string[] items) =>
        [.. Read(Rss(items)).Select(status => status.Text("id"))];
}
