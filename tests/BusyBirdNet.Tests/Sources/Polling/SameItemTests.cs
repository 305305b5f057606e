using System.Globalization;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Polling;
using BusyBirdNet.Tests.Sources.Feeds;

namespace BusyBirdNet.Tests.Sources.Polling;

public class SameItemTests : PollingTest
{
    private const string Monday = "2020-03-02T10:01:00Z";
    private const string Tuesday = "2020-03-03T11:00:00Z";
    private const string Midnight = "2020-03-02T00:00:00Z";

    private static readonly string LongBody = string.Join(
        ' ',
        Enumerable.Repeat("The storm came in over the quay.", 10)
    );
    private static readonly Item Storm = new("storm", "/storm", "Storm nears", "Some words.", Monday);
    private static readonly Item Flood = new("alert", "/alert", "Flood warning", "Quay Road is shut.", Monday);
    private static readonly Item Fire = Flood with { Title = "Fire at the mill", Body = "Leave now.", Date = Tuesday };

    [Fact]
    public async Task A_correction_is_an_edit_and_stays_read()
    {
        var article = Storm with { Body = LongBody };
        var undated = Storm with { Date = null };
        var updated = Storm with { DateElement = "updated" };
        (Item, Item)[] corrections =
        [
            (Storm, Storm with { Guid = "hits", Title = "Storm hits the coast" }),
            (Storm, Storm with { Guid = "hits", Link = "/hits", Title = "Storm hits the coast" }),
            (Storm, Storm with { Guid = "other", Link = "/other" }),
            (Storm with { Guid = null }, Storm with { Guid = null, Link = "/storm-nears" }),
            (Storm with { Date = Midnight }, Storm with { Guid = "gale", Title = "Gale warning", Date = Midnight }),
            (undated, undated with { Guid = "other" }),
            (undated with { Guid = null }, undated with { Guid = null, Link = "/storm-nears" }),
            (Storm with { Body = "Some wrods." }, Storm with { Date = Tuesday }),
            (Storm, Storm with { Title = "All new", Body = "Nothing is as it was." }),
            (article, article with { Title = "Gale hits coast", Date = Tuesday }),
            (article, article with { Body = LongBody + " Update: it has passed.", Date = Tuesday }),
            (article, article with { Guid = "other", Title = "Storm is near", Date = Tuesday }),
            (updated, updated with { Body = "Some words, and some more.", Date = Tuesday }),
        ];
        foreach (var (before, after) in corrections)
        {
            var source = await PollThenReadAsync(before);
            var id = Assert.Single(Entries()).Id;
            await PollAsync(source, after);

            var edited = after with { Body = after.Body + " Mended." };
            Assert.Equal((after, "https://birds.example" + after.Link), (after, Statuses()[0].Own("status_permalink")));
            await PollAsync(source, edited);

            Assert.Equal((after, 1, id, true), (after, Entries().Count, Entries()[0].Id, Entries()[0].IsAcked));
            Assert.Equal($"{edited.Title}\n\n{edited.Body}", Statuses()[0].Text("text"));
        }
    }

    [Fact]
    public async Task News_is_a_new_item_and_the_old_one_stays()
    {
        var build = new Item("41", "/builds/41", "Build passed", "All is well.", Date: null);
        var strip = Flood with { Body = "&lt;img src='/monday.png'>" };
        (Item, Item)[] successions =
        [
            (Flood, Fire),
            (Flood with { Guid = null }, Fire with { Guid = null }),
            (Flood with { DateElement = "updated" }, Fire with { DateElement = "updated" }),
            (Flood, Flood with { Body = "Quay Road is open.", Date = Tuesday }),
            (Flood, Flood with { Body = "Quay Road is no longer shut.", Date = Tuesday }),
            (Flood, Flood with { Title = "Fire at the mill", Date = Tuesday }),
            (Flood with { Body = LongBody + " 12 m" }, Flood with { Body = LongBody + " 14 m", Date = Tuesday }),
            (Flood with { Title = "Episode 41" }, Flood with { Title = "Episode 42", Date = Tuesday }),
            (strip, strip with { Body = "&lt;img src='/tuesday.png'>", Date = Tuesday }),
            (Flood, Flood with { Guid = "again", Date = Tuesday }),
            (Flood, Fire with { Guid = "fire", Date = Monday }),
            (build, build with { Guid = "42", Link = "/builds/42" }),
        ];
        foreach (var (before, after) in successions)
        {
            var source = await PollThenReadAsync(before);
            var old = Statuses()[0].GetRawText();

            Assert.Equal((after, 1), (after, await PollAsync(source, after)));
            Assert.Equal(0, await PollAsync(source, after with { Body = after.Body + " Mended." }));
            Assert.Equal([false, true], Entries().Select(entry => entry.IsAcked));
            Assert.EndsWith("Mended.", Statuses()[0].Text("text"));
            Assert.Equal(old, Statuses()[1].GetRawText());
        }
    }

    [Fact]
    public async Task A_reused_guid_survives_a_stale_copy_a_restart_and_being_listed_twice()
    {
        var source = await PollThenReadAsync(Flood);
        await PollAsync(source, Fire);
        await RestartAsync();

        Assert.Equal(0, await PollAsync(source, Flood));
        Assert.Equal(0, await PollAsync(source, Fire, Flood));
        Assert.Equal(["Fire at the mill", "Flood warning"], Titles());
    }

    [Fact]
    public async Task Guids_that_number_the_places_in_a_feed_bring_each_item_once()
    {
        var third = new Item("1", "/ferry", "No ferry today", "The sea is rough.", "2020-03-04T09:00:00Z");
        var source = await PollThenReadAsync(Storm with { Guid = "1" });

        Assert.Equal(1, await PollAsync(source, Fire with { Guid = "1" }, Storm with { Guid = "2" }));
        Assert.Equal(1, await PollAsync(source, third, Fire with { Guid = "2" }, Storm with { Guid = "3" }));
        Assert.Equal([third.Title, Fire.Title, Storm.Title], Titles());
    }

    [Fact]
    public async Task A_deleted_item_stays_away_when_edited_but_does_not_hide_the_next_under_its_guid()
    {
        var source = await PollThenReadAsync(Flood);
        await Store.Statuses.DeleteAsync(Home.Id, [Entries()[0].Id]);

        Assert.Equal(0, await PollAsync(source, Flood with { Title = "Flood alert" }));
        Assert.Equal(1, await PollAsync(source, Fire));
    }

    [Theory]
    [InlineData(Midnight)]
    [InlineData(Monday)]
    [InlineData(null)]
    public async Task Items_with_one_date_or_none_keep_their_order_as_more_arrive(string? date)
    {
        var source = await AddPausedAsync(Site.Url("/feed"));
        foreach (var file in new[] { "m", "hmr", "efghmr", "efghjkmpr", "efghjkmprxyz", "cdef", "ab" })
        {
            await PollAsync(source, Batch(file, date));
        }

        // An undated feed that shares nothing with its last listing gives no hint of the order.
        var titles = Titles().Where(title => date is not null || title is not ("Story a" or "Story b"));
        Assert.Equal(titles.Order(StringComparer.Ordinal), titles);
        Assert.Equal(16, Entries().Count);
        if (date is not null)
        {
            var written = StatusTime.Format(DateTimeOffset.Parse(date, CultureInfo.InvariantCulture));
            Assert.All(Statuses(), status => Assert.Equal(written, status.Text("created_at")));
        }
    }

    [Fact]
    public async Task Items_with_one_date_come_once_through_a_new_subscription_and_an_import()
    {
        var first = await AddPausedAsync(Site.Url("/feed"));
        await PollAsync(first, Batch("cdefgh", Midnight));
        await Catalog.RemoveAsync(first.Id);

        var second = await AddPausedAsync(Site.Url("/feed"));
        Assert.Equal(1, await PollAsync(second, Batch("bcdefgh", Midnight)));

        var self = $"<atom:link rel='self' href='{Site.Url("/feed")}'/></channel>";
        var file = Fixture.Read(FeedOf(Batch("abcdefgh", Midnight)).Replace("</channel>", self));
        Assert.Equal("Story a", Assert.Single(StoredFeedItems.Except(file, Store.Statuses, Home.Id)).Own("title"));
    }

    private static Item[] Batch(string names, string? date) =>
        [.. names.Select(name => new Item($"{name}", $"/{name}", $"Story {name}", "Some words.", date))];

    private static string FeedOf(Item[] items) => Fixture.Rss([.. items.Select(item => item.ToXml())]);

    private Task<int> PollAsync(Source source, params Item[] items)
    {
        Site.Serve(source.Settings.Address.AbsolutePath, FeedOf(items));
        return RefreshAsync(source);
    }

    /// <summary>Starts afresh with a feed of one item, which has been read.</summary>
    private async Task<Source> PollThenReadAsync(Item item)
    {
        await Store.Statuses.ClearAsync(Home.Id);
        var source = await AddPausedAsync(Site.Url($"/{Catalog.All.Count}"));
        await PollAsync(source, item);
        await Store.Statuses.UpdateAsync(() => Entries(), entry => entry.WithAck(Clock.GetUtcNow()));
        return source;
    }

    private sealed record Item(string? Guid, string Link, string Title, string Body, string? Date)
    {
        public string DateElement { get; init; } = "pubDate";

        public string ToXml() =>
            $"<guid>{Guid}</guid><link>https://birds.example{Link}</link><title>{Title}</title>"
            + $"<description>{Body}</description><{DateElement}>{Date}</{DateElement}>";
    }
}
