using BusyBirdNet.Core;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources.Polling;

/// <summary>Every source here is paused, so that nothing is sent to the sites that are named.</summary>
public sealed class KnownFeedTests : PollingTest
{
    private const string Page = "https://github.com/wren/nest";
    private const string Feed = $"{Page}/releases.atom";

    private static readonly SourceSettings Settings = new() { Url = Page, Paused = true };

    [Fact]
    public async Task A_new_source_and_a_new_address_become_the_feed()
    {
        var source = await AddPausedAsync(Page);
        Assert.Equal(Feed, source.Settings.Url);
        await Assert.ThrowsAsync<RefusedException>(() => AddPausedAsync(Page));

        var changed = await ChangeAsync(source, new { url = "github.com/wren" });
        Assert.Equal("https://github.com/wren.atom", changed.Settings.Url);

        await RestartAsync(new ConfiguredSource("home", Settings));
        var managed = Catalog.All[0];
        await RestartAsync(new ConfiguredSource("home", Settings));
        Assert.Equal((managed.Id, Feed), (Catalog.All[0].Id, Catalog.All[0].Settings.Url));
    }

    [Fact]
    public async Task A_source_that_has_the_page_as_its_address_keeps_it_and_its_id()
    {
        // A login leaves the address as it is, which stands in for an earlier version.
        await RestartAsync(new ConfiguredSource("home", Settings with { Token = "secret" }));
        var managed = Catalog.All[0];
        var stored = await Catalog.AddAsync(Home, Settings with { Url = Page + "2", Token = "secret" });

        await RestartAsync(new ConfiguredSource("home", Settings));
        Assert.Equal((managed.Id, Page), (Catalog.All[0].Id, Catalog.All[0].Settings.Url));
        Assert.Equal(Page + "2", (await ChangeAsync(stored, new { token = (string?)null })).Settings.Url);
        Assert.True(Catalog.Has(Home, Settings));
    }
}
