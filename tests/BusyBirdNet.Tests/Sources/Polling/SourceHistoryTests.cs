using BusyBirdNet.Sources;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Polling;

public class SourceHistoryTests : FakeClockTest
{
    [Theory]
    [InlineData("/feed?token=one", "/feed?token=two", null)]
    [InlineData("/feed", "/feed/?api_key=two", null)]
    [InlineData("/p/x7Kq2mZp9RtW4vLb/rss", "/p/Qw3Zr8Xc5Vb2Nm7k/rss", null)]
    [InlineData("/old", "/new", "Harbour")]
    public async Task An_edited_entry_of_the_file_is_the_same_source(string before, string after, string? name)
    {
        var original = Assert.Single(await StartWithAsync(Entry(before, name, "a")));

        foreach (var path in (string[])[after, after, before])
        {
            Assert.Equal(original.Id, Assert.Single(await StartWithAsync(Entry(path, name, "b", "a"))).Id);
        }

        Assert.Equal(["a", "b"], Titles().Order());
    }

    [Fact]
    public async Task Feeds_that_share_their_guids_stay_apart_while_their_keys_change()
    {
        var first = await StartWithAsync(Entry("/f?token=a1", null, "1"), Entry("/f?token=b1", null, "1"));
        var second = await StartWithAsync(Entry("/f?token=b2", null, "1"), Entry("/f?token=a1", null, "1"));
        Assert.Equal([first[1].Id, first[0].Id], second.Select(source => source.Id));
        Assert.Equal(2, Entries().Count);

        // The address from which the second source has its id comes back as a third source.
        var third = await StartWithAsync(
            Entry("/f?token=b1", null, "1"),
            Entry("/f?token=b2", null, "1"),
            Entry("/f?token=a1", null, "1")
        );
        Assert.Equal(3, third.DistinctBy(source => source.Id).Count());
        Assert.Equal(3, Entries().Count);

        await StartWithAsync(Entry("/f?board=2", null, "1"));
        Assert.Equal(4, Entries().Count);
    }

    [Fact]
    public async Task An_entry_that_was_out_of_the_file_for_a_while_or_moved_to_the_dashboard_brings_nothing_again()
    {
        await StartWithAsync(Entry("/f?token=one", null, "a"));
        await StartWithAsync();
        await StartWithAsync(Entry("/f?token=two", null, "a"));
        await StartWithAsync();

        await RefreshAsync(await AddPausedAsync(Site.Url("/f?token=three")));

        Assert.Equal(["a"], Titles());
    }

    [Fact]
    public async Task Resubscribing_brings_nothing_again_after_an_edit_a_redirect_or_a_new_key()
    {
        var source = await AddPausedAsync(Site.Serve("/first", Rss("a")));
        await RefreshAsync(source);
        await ChangeAsync(source, new { url = Site.Serve("/edited", Rss("a")) });
        var moved = Site.Serve("/moved", Rss("a"));
        Site.Serve("/edited", context =>
        {
            context.Response.Redirect(moved, permanent: true);
            return Task.CompletedTask;
        });

        foreach (var url in (string[])[Site.Url("/edited"), moved, moved + "?token=new"])
        {
            await Catalog.RemoveAsync(source.Id);
            await RestartAsync();
            source = await AddPausedAsync(url);

            Assert.Equal(0, await RefreshAsync(source));
        }
    }

    [Fact]
    public async Task Another_feed_of_the_same_service_is_not_taken_for_a_removed_one()
    {
        var source = await AddPausedAsync(Site.Serve("/p/x7Kq2mZp9RtW4vLb", Rss("1")));
        await RefreshAsync(source);
        Assert.Equal(source.Id, Catalog.FindByHash(Entries()[0].Source)?.Id);
        await Catalog.RemoveAsync(source.Id);
        Assert.Null(Catalog.FindByHash(source.Hash));

        Assert.Equal(1, await RefreshAsync(await AddPausedAsync(Site.Serve("/p/Qw3Zr8Xc5Vb2Nm7k", Rss("1")))));
    }

    private ConfiguredSource Entry(string pathAndQuery, string? name, params string[] items)
    {
        Site.Serve(pathAndQuery.Split('?')[0], Rss(items));
        return new ConfiguredSource(
            "home",
            new SourceSettings
            {
                Url = Site.Url(pathAndQuery),
                Name = name,
                Paused = true,
            }
        );
    }

    private async Task<IReadOnlyList<Source>> StartWithAsync(params ConfiguredSource[] file)
    {
        await RestartAsync(file);
        await Task.WhenAll(Catalog.All.Select(RefreshAsync));
        return Catalog.All;
    }
}
