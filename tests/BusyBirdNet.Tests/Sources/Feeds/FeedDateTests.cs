using System.Globalization;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;
using static BusyBirdNet.Tests.Sources.Feeds.Fixture;

namespace BusyBirdNet.Tests.Sources.Feeds;

public class FeedDateTests
{
    [Theory]
    [InlineData("Mon, 3 Mar 20 10:00 EST", "2020-03-03 10:00:00 -05:00")]
    [InlineData("mar, 17 nov 2020 10:00:05 +0100", "2020-11-17 10:00:05 +01:00")]
    [InlineData("Di, 03 Mär 2020 10:00:00 MEZ", "2020-03-03 10:00:00 +01:00")]
    [InlineData("mardi 7 juillet 2020 à 10h30", "2020-07-07 10:30:00 +00:00")]
    [InlineData("3 de diciembre de 2020", "2020-12-03 00:00:00 +00:00")]
    [InlineData("Вт, 05 мая 2020 10:00:00 +0300", "2020-05-05 10:00:00 +03:00")]
    [InlineData("2020年3月4日(水) 午後1時05分", "2020-03-04 13:05:00 +00:00")]
    [InlineData("Tue, Mar 3 2020 12:10:00 AM", "2020-03-03 00:10:00 +00:00")]
    [InlineData("March 3rd, 2020 at 4 p.m. PST", "2020-03-03 16:00:00 -08:00")]
    [InlineData("Tue Mar 03 2020 10:00:00 GMT+0900 (Japan Standard Time)", "2020-03-03 10:00:00 +09:00")]
    [InlineData("2020-03-03 10:00:00 +0100 CET", "2020-03-03 10:00:00 +01:00")]
    [InlineData("2020-03-03T10:00:00.123Z+00:00", "2020-03-03 10:00:00 +00:00")]
    [InlineData("Tue, 03 Mar 2020 10:00:00 Europe/Paris", "2020-03-03 10:00:00 +01:00")]
    [InlineData("Tue, 03 Mar 2020 10:00:00 XYZT", "2020-03-03 10:00:00 +00:00")]
    [InlineData("04.03.2020 10:00", "2020-03-04 10:00:00 +00:00")]
    [InlineData("Wed, 03/25/2020 - 10:00", "2020-03-25 10:00:00 +00:00")]
    [InlineData("1583229600", "2020-03-03 10:00:00 +00:00")]
    [InlineData("03/04/2020", null)]
    [InlineData("31 Feb 2020", null)]
    [InlineData("Thu, 01 Jan 1970 00:00:00 +0000", null)]
    [InlineData("0001-01-01T00:00:00Z", null)]
    [InlineData("Mon, 30 Nov -0001 00:00:00 +0000", null)]
    [InlineData("yesterday", null)]
    public void Odd_dates_are_read_and_doubtful_ones_are_not(string written, string? expected) =>
        Assert.Equal(
            expected,
            FeedDate.Parse(written)?.ToString("yyyy-MM-dd HH:mm:ss zzz", CultureInfo.InvariantCulture)
        );

    [Fact]
    public void Missing_and_future_dates_become_now_in_the_order_of_the_feed()
    {
        var feed = Rss(
            "<title>a</title>",
            "<title>b</title><pubDate>soon</pubDate><dc:date>2020-03-03</dc:date>",
            "<title>c</title><pubDate>2999-01-01</pubDate>"
        );
        var statuses = Read(feed);

        Assert.Equal(
            ["Sun Jun 01 12:00:00 +0000 2025", "Tue Mar 03 00:00:00 +0000 2020", "Sun Jun 01 11:59:59 +0000 2025"],
            statuses.Select(status => status.Text("created_at"))
        );
    }
}
