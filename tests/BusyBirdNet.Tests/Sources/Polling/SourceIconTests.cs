using System.Text.Json;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Tests.Sources.Polling;

public sealed class SourceIconTests : PollingTest
{
    [Theory]
    [InlineData("/feed", "", "/owl.png", true)]
    [InlineData("/a1b2c3d4e5f6g7h8/feed", "", "/owl.png", true)]
    [InlineData("/a1b2c3d4e5f6g7h8/feed", "", "owl.png", false)]
    [InlineData("/feed", "?u=ab1", "/owl.png?u=ab1", false)]
    [InlineData("/feed", "?key=hush-hush", "/hush-hush/owl.png", false)]
    public async Task A_feeds_icon_is_kept_unless_it_repeats_a_key(string path, string query, string icon, bool isKept)
    {
        var source = await AddPausedAsync(Site.Serve(path, FeedWithIcon(icon)) + query);
        await RefreshAsync(source);
        await RestartAsync();

        Assert.Equal(isKept ? Site.Url(icon) : null, Catalog.Find(source.Id)!.Icon?.AbsoluteUri);
    }

    [Fact]
    public async Task A_feed_that_was_read_before_icons_were_kept_gets_its_icon_and_no_status_again()
    {
        var source = await AddPausedAsync(Site.Serve("/feed", FeedWithIcon("/owl.png")));
        await RefreshAsync(source);
        var tracked = Catalog.Require(source.Id);
        var cursor = JsonSerializer.Deserialize<FeedCursor>(tracked.Cursor[CursorSlots.Feed])!;
        var oldCursor = JsonSerializer.SerializeToElement(cursor with { IconWasRead = false });
        var withoutIcon = tracked with
        {
            Source = tracked.Source with { Icon = null },
            Cursor = tracked.Cursor.SetItem(CursorSlots.Feed, oldCursor),
        };
        await Catalog.RecordAsync(tracked, _ => withoutIcon);

        Assert.Equal(0, await RefreshAsync(source));
        Assert.Equal(Site.Url("/owl.png"), Catalog.Find(source.Id)!.Icon?.AbsoluteUri);
    }

    [Fact]
    public async Task A_twtxt_file_and_a_users_stream_have_their_avatars()
    {
        var avatar = Site.Url("/wren.png");
        var file = Site.Serve("/twtxt.txt", $"# avatar = {avatar}\n2020-01-01T00:00:00Z\tHello", "text/plain");
        Site.Serve("/api/v1/accounts/lookup", """{"id":"7"}""");
        Site.Serve(
            "/api/v1/accounts/7/statuses",
            $$$"""[{"id":"1","content":"Hello","account":{"id":"7","acct":"wren","avatar":"{{{avatar}}}"}}]"""
        );

        await RefreshAsync(await AddPausedAsync(file));
        await RefreshAsync(await AddPausedAsync(Site.Url("/@wren")));

        Assert.Equal([avatar, avatar], Catalog.All.Select(source => source.Icon?.AbsoluteUri));
    }

    private static string FeedWithIcon(string icon) =>
        $"<rss><channel><image><url>{icon}</url></image><item><title>a</title></item></channel></rss>";
}
