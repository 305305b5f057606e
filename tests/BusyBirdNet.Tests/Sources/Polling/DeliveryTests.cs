using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Polling;
using Microsoft.Extensions.DependencyInjection;
using static BusyBirdNet.Tests.Sources.StandInSite;

namespace BusyBirdNet.Tests.Sources.Polling;

public class DeliveryTests : PollingTest
{
    [Fact]
    public async Task Polling_twice_adds_nothing_and_undated_items_keep_their_order()
    {
        string[] names = [.. Enumerable.Range(0, 250).Select(n => $"n{n}")];
        var source = await AddPausedAsync(Site.Serve("/feed", Rss(names)));

        Assert.Equal((250, 0), (await RefreshAsync(source), await RefreshAsync(source)));
        Assert.Equal(names, Titles());
    }

    [Fact]
    public async Task A_status_that_the_store_has_forgotten_stays_away_through_a_blank_feed_and_a_restart()
    {
        var source = await AddPausedAsync(Site.Serve("/feed", Rss("a")));
        await RefreshAsync(source);
        await Store.Statuses.ClearAsync(Home.Id);
        Site.Serve("/feed", Rss());
        await RefreshAsync(source);
        await RestartAsync();

        Site.Serve("/feed", Rss("b", "a"));
        await RefreshAsync(source);

        Assert.Equal(["b"], Titles());
    }

    [Fact]
    public void The_record_of_ids_holds_all_that_is_listed_and_a_bounded_past()
    {
        var past = Enumerable.Range(0, 20_000).Select(n => $"old{n}").ToList();
        var record = ListedIds.Unpack([]).After(past.Select(id => (id, (string?)null)))!;
        Assert.All(past, id => Assert.True(record.Contains(id)));

        Assert.Equal((ListedIds.MaxUnlisted + 1) * 8, record.After([("new", null)])!.Pack().Length);
    }

    [Fact]
    public async Task Editing_the_address_does_not_flood_and_sources_do_not_collide()
    {
        var first = await AddPausedAsync(Site.Serve("/one", Rss("a")));
        await RefreshAsync(first);
        await ChangeAsync(first, new { url = Site.Serve("/two", Rss("a")) });

        Assert.Equal(0, await RefreshAsync(first));
        Assert.Equal(1, await RefreshAsync(await AddPausedAsync(Site.Url("/one"))));
    }

    [Fact]
    public async Task Items_that_share_a_guid_arrive_once_each_as_the_window_moves()
    {
        var source = await AddPausedAsync(Site.Url("/feed"));
        var added = new List<int>();
        foreach (var window in new[] { "a", "ba", "b", "cb", "c", "d", "dcba" })
        {
            var items = string.Concat(window.Select(title => $"<item><guid>same</guid><title>{title}</title></item>"));
            Site.Serve("/feed", $"<rss><channel>{items}</channel></rss>");
            added.Add(await RefreshAsync(source));
        }

        Assert.Equal([1, 1, 0, 1, 0, 1, 0], added);
    }

    [Fact]
    public async Task An_oversized_item_loses_no_other()
    {
        var longText = new string('鳥', 3_000_000);
        var longPath = new string('a', 60_000);
        var enclosures = Enumerable.Range(0, 49).Select(n => $"<enclosure url='https://a.example/{n}{longPath}'/>");
        var items =
            $"<item><title>long</title><description><![CDATA[<p>{longText}]]></description></item>"
            + $"<item><title>unfit</title><enclosure url='https://a.example/{longPath}'/>"
            + string.Concat(enclosures)
            + $"<description>{string.Concat(Enumerable.Repeat("🐦", 590_000))}</description></item>";
        var feed = Rss("a", "b").Replace("</item><item>", $"</item>{items}<item>");
        var source = await AddPausedAsync(Site.Serve("/feed", feed));

        await RefreshAsync(source);

        Assert.Equal(["a", "long", "b"], Titles());
        Assert.Contains("StatusMiB", Assert.Single(Warnings));
    }

    [Fact]
    public async Task An_item_that_was_cut_off_arrives_whole_later()
    {
        var whole = Rss("a", "complete");
        var cutOff = whole[..whole.LastIndexOf("lete", StringComparison.Ordinal)];
        var source = await AddPausedAsync(Site.Serve("/feed", cutOff));
        Assert.Equal(1, await RefreshAsync(source));

        Site.Serve("/feed", whole);
        await RefreshAsync(source);

        Assert.Equal(["a", "complete"], Titles().Order());
    }

    [Fact]
    public async Task An_edit_reaches_a_copy_in_another_timeline_but_not_what_another_source_brought()
    {
        string Serve(string text) =>
            Site.Serve(
                "/timelines/t/statuses.json",
                $$"""{"statuses":[{"id":"https://a.example/1","text":"{{text}}"},{"id":"2","text":"{{text}}"}]}"""
            );
        var intake = Services.GetRequiredService<Intake>();
        var other = await Timelines.PutAsync("other", SettingsJson.Empty);
        await intake.AddAsync(Home, [JsonElement.Parse("""{"id":"https://a.example/1","text":"mine"}""")]);
        var source = await AddPausedAsync(Serve("first"));
        await RefreshAsync(source);
        await intake.AddAsync(other, Statuses());

        Serve("second");
        await RefreshAsync(source);

        Assert.All([Home, other], timeline =>
            Assert.Equal(["mine", "second"], Statuses(timeline).Select(status => status.Text("text")).Order())
        );
    }

    [Fact]
    public async Task A_deletion_reaches_the_copy_that_a_rule_made()
    {
        var rules = Services.GetRequiredService<RuleBook>();
        var other = await Timelines.PutAsync("other", SettingsJson.Empty);
        await rules.ChangeAsync(Home, _ =>
            RuleSet.Read(JsonElement.Parse("""{"rules":[{"when":"owl","copyTo":"other"}]}"""), "")
        );
        Site.Serve("/posts/stream/global", """{"data":[{"id":"2","text":"owl two"},{"id":"1","text":"owl one"}]}""");
        SourceSettings settings = new()
        {
            Type = "appnet",
            Url = Site.Url("/"),
            Paused = true,
        };
        var source = await Catalog.AddAsync(Home, settings);
        await RefreshAsync(source);
        Assert.Equal(2, Entries(other).Count);

        Site.Serve("/posts/stream/global", """{"data":[{"id":"2","is_deleted":true},{"id":"1","text":"owl one"}]}""");
        await RefreshAsync(source);

        Assert.All([Home, other], timeline => Assert.Equal("owl one", Assert.Single(Statuses(timeline)).Text("text")));
    }

    [Fact]
    public async Task No_status_repeats_a_secret_in_the_address()
    {
        var url = Site.Url("/feed?key=hunter2");
        Site.Serve(
            "/feed",
            $"<rss><channel><link>{url}</link><item><description>&lt;a href='#top'>up&lt;/a></description></item></channel></rss>"
        );
        var source = await AddPausedAsync(url);
        await RefreshAsync(source);

        var status = Assert.Single(Statuses());
        Assert.DoesNotContain("hunter2", status.GetRawText());
        var origin = status.Field("busybird").Field("source");
        Assert.Equal((source.Id, Site.Url("/")), (origin.Text("id"), origin.Text("url")));
    }

    [Fact]
    public async Task A_preview_follows_a_page_to_its_feed_and_stores_nothing()
    {
        var feed = Site.Serve("/feed", Rss("a", "b", "c", "d", "e", "f", "g"));
        var page = Site.Serve("/", "<html><link rel=alternate type=application/rss+xml href=feed>", "text/html");

        var preview = await Poller.PreviewAsync(new SourceSettings { Url = page }, CancellationToken.None);

        Assert.Equal(
            ("feed", feed, "Stand-in", 7, 5),
            (preview.Type, preview.Url, preview.Title, preview.Count, preview.Statuses.Count)
        );
        Assert.Empty(Entries());
        Assert.Empty(Catalog.All);
    }
}
