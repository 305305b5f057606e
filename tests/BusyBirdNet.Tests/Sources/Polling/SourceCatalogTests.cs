using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Polling;

public class SourceCatalogTests : PollingTest
{
    [Fact]
    public async Task An_address_is_in_a_timeline_once()
    {
        var other = await Timelines.PutAsync("other", SettingsJson.Empty);
        await AddPausedAsync(Site.Url("/feed"));
        var twin = await Catalog.AddAsync(other, new SourceSettings { Url = Site.Url("/feed"), Paused = true });

        await AssertRefused(Refusal.Conflict, () => AddPausedAsync(Site.Url("/feed")));
        await AssertRefused(Refusal.Conflict, () => ChangeAsync(twin, new { }, moveTo: Home));
    }

    [Fact]
    public async Task A_change_keeps_what_it_leaves_out_and_resets_what_is_null()
    {
        var original = new SourceSettings
        {
            Url = Site.Url("/feed"),
            Paused = true,
            Level = 3,
            Token = "t",
            Headers = new Dictionary<string, string> { ["X-Key"] = "k" },
        };
        var source = await Catalog.AddAsync(Home, original);

        var changes = new
        {
            name = "Birds",
            level = (int?)null,
            every = "2h",
        };
        await ChangeAsync(source, changes);
        await RestartAsync();

        var settings = Assert.Single(Catalog.All).Settings;
        Assert.Equal(
            ("Birds", 0, 2, "t", "k"),
            (settings.Name, settings.Level, settings.Every.Hours, settings.Token, settings.Headers["X-Key"])
        );
        await AssertRefused(Refusal.Invalid, () => ChangeAsync(source, new { levle = 1 }));
        await AssertRefused(Refusal.Invalid, () => ChangeAsync(source, new { url = (string?)null }));
    }

    [Fact]
    public async Task A_login_in_a_new_address_replaces_the_old_one()
    {
        var source = await AddPausedAsync(Site.Url("/feed").Replace("//", "//ann:one@"));

        var changed = await ChangeAsync(source, new { url = Site.Url("/feed").Replace("//", "//bob:two@") });
        var settings = changed.Settings;

        Assert.Equal((Site.Url("/feed"), "bob", "two"), (settings.Url, settings.Username, settings.Password));
    }

    [Fact]
    public async Task A_configured_source_keeps_its_id_and_can_only_be_paused()
    {
        var configured = new ConfiguredSource("home", new SourceSettings { Url = Site.Serve("/feed", Rss("a")) });
        await RestartAsync(configured);
        var source = Assert.Single(Catalog.All);
        await Until(() => Entries().Count == 1);

        await AssertRefused(Refusal.Conflict, () => ChangeAsync(source, new { level = 1 }));
        await AssertRefused(Refusal.Conflict, () => Catalog.RemoveAsync(source.Id));
        await ChangeAsync(source, new { paused = true });
        await RestartAsync(configured);
        Assert.True(Catalog.Find(source.Id) is { Managed: true, Settings.Paused: true });

        await RestartAsync();
        Assert.Empty(Catalog.All);
        Assert.Empty(Store.Documents.ReadAll<object>("sourceProgress"));
    }

    [Fact]
    public async Task Sources_go_with_their_timeline()
    {
        var other = await Timelines.PutAsync("other", SettingsJson.Empty);
        await Catalog.AddAsync(other, new SourceSettings { Url = Site.Hang("/feed") });

        await Timelines.DeleteAsync(other);

        Assert.Empty(Catalog.All);
        await Until(() => Store.Documents.ReadAll<object>("sources").Count == 0);
    }

    [Fact]
    public async Task Removing_a_source_ends_its_poll_and_keeps_its_statuses()
    {
        var source = await AddPausedAsync(Site.Serve("/feed", Rss("a")));
        await RefreshAsync(source);
        Site.Hang("/feed");
        var refresh = RefreshAsync(source);
        await Until(() => Site.Requests.Count == 2);

        await Catalog.RemoveAsync(source.Id);

        await AssertRefused(Refusal.NotFound, () => refresh);
        await RestartAsync();
        Assert.Empty(Catalog.All);
        Assert.Equal(["a"], Titles());
    }

    [Fact]
    public async Task A_moved_source_brings_only_new_items_to_its_new_timeline()
    {
        var other = await Timelines.PutAsync("other", SettingsJson.Empty);
        var source = await AddPausedAsync(Site.Serve("/feed", Rss("a")));
        await RefreshAsync(source);

        await ChangeAsync(source, new { }, moveTo: other);
        Site.Serve("/feed", Rss("b", "a"));
        await RefreshAsync(source);

        Assert.Equal(["a"], Titles());
        Assert.Equal(["b"], Titles(other));
    }

    private static async Task AssertRefused(Refusal reason, Func<Task> action) =>
        Assert.Equal(reason, (await Assert.ThrowsAsync<RefusedException>(action)).Reason);
}
