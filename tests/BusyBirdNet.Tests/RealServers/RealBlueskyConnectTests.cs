using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Connecting;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.RealServers;

public sealed class RealBlueskyConnectTests(BlueskyNetwork network) : ConnectingTest, IClassFixture<BlueskyNetwork>
{
    private const string Lists = "app.bsky.graph.list";
    private const string ForReading = "app.bsky.graph.defs#curatelist";

    [Fact]
    public async Task An_account_is_connected_its_feeds_and_lists_are_picked_and_a_new_password_renews_them_all()
    {
        Assert.SkipUnless(LongRun.IsOn, "It installs and runs Bluesky's servers; set BUSYBIRD_LONG=1.");
        var me = await BlueskyUser.CreateAsync(network.Pds, "me");
        var wren = await BlueskyUser.CreateAsync(network.Pds, "wren");
        await SaveFeedsAndListsAsync(me, wren);
        await network.SettleAsync();
        var server = network.Pds.AbsoluteUri;

        await Assert.ThrowsAsync<RefusedException>(() => Connector.ConnectBlueskyAsync(me.Handle, "no", server, Home));
        var connected = await Connector.ConnectBlueskyAsync(me.Handle, me.AppPassword, server, Home);
        Assert.Equal(["home", "notifications"], connected.Added.Select(source => source.Settings.Stream));
        Assert.Equal("Night birds, Waders, News", await ListOffersAsync());
        await AddEveryOfferAsync();
        await RefreshAllAsync();

        await me.CallAsync("com.atproto.server.revokeAppPassword", new { name = "reader" });
        var password = await me.CallAsync("com.atproto.server.createAppPassword", new { name = "second" });
        var again = await Connector.ConnectBlueskyAsync(me.Handle, password.Text("password")!, server, Home);
        await RefreshAllAsync();

        Assert.Equal((0, 5), (again.Added.Count, again.Renewed.Count));
        Assert.Equal("Night birds ✓, Waders ✓, News ✓", await ListOffersAsync());
        Assert.Equal(["An owl"], await TextsAsync());
    }

    private async Task SaveFeedsAndListsAsync(BlueskyUser me, BlueskyUser wren)
    {
        var post = await wren.PostAsync("An owl");
        var feed = $"at://{wren.Did}/app.bsky.feed.generator/owls";
        var generator = await network.RunAsync($"serveFeed {feed} {post.Text("uri")}");
        await wren.CreateAsync(
            "app.bsky.feed.generator",
            new { did = generator.Text(), displayName = "Night birds" },
            "owls"
        );
        await me.CreateAsync(Lists, new { name = "Waders", purpose = ForReading });
        await me.CreateAsync(Lists, new { name = "Trolls", purpose = "app.bsky.graph.defs#modlist" });
        var news = (await wren.CreateAsync(Lists, new { name = "News", purpose = ForReading })).Text("uri");

        object Saved(string type, string? value) =>
            new
            {
                id = $"{Guid.NewGuid()}",
                type,
                value,
                pinned = false,
            };
        object[] items =
        [
            Saved("feed", feed),
            Saved("feed", $"{feed}gone"),
            Saved("list", news),
            Saved("list", $"{news}gone"),
        ];
        await me.SetPreferencesAsync(new { _type = "app.bsky.actor.defs#savedFeedsPrefV2", items });
    }
}
