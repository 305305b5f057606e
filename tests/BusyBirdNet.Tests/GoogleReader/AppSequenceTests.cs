using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sources;
using static BusyBirdNet.Tests.GoogleReader.AppClient;

namespace BusyBirdNet.Tests.GoogleReader;

/// <summary>Replays the requests that each app is known to make, and checks what it needs of the replies.</summary>
public sealed class AppSequenceTests : AppTest
{
    private const string FreshRss = "api/greader.php/";

    [Fact]
    public async Task NetNewsWire_syncs_marks_and_subscribes()
    {
        await using var site = await StandInSite.StartAsync();
        await Api.AddManyAsync(1_050);
        var app = Connect(Scope.Admin, prefix: FreshRss);
        await app.LogInAsync();
        var token = (await app.GetAsync("token")).Ok.Text;
        Assert.Contains(await app.ListAsync("tag/list?output=json", "tags"), tag =>
            tag.Text("id") == "user/-/label/home"
        );
        var feed = Assert.Single(await app.SubscriptionsAsync());
        Assert.Equal("home", feed.Items("categories").Single().Text("label"));

        var threeMonthsAgo = DateTimeOffset.UtcNow.AddMonths(-3).ToUnixTimeSeconds();
        var ids = await app.IdsAsync($"n=1000&output=json&ot={threeMonthsAgo}&s={ReadingList}");
        Assert.Equal(1_050, ids.Distinct().Count());
        Assert.Equal(ids, await app.IdsAsync($"n=1000&output=json&{AllUnread}"));
        var unpadded = ids.Select(id => $"tag:google.com,2005:reader/item/{Hex(id).TrimStart('0')}").ToList();
        var page = (await app.PostAsync("stream/items/contents", $"T={token}&output=json&{Ids(unpadded[..150])}"))
            .Ok
            .Json;
        Assert.NotNull(page.Text("id"));
        Assert.True(page.GetProperty("updated").TryGetInt32(out _));
        Assert.Equal(ids[..150].Select(LongForm), page.Items("items").Select(item => item.Text("id")));
        Assert.All(page.Items("items"), item => Assert.Equal(feed.Text("id"), item.Field("origin").Text("streamId")));

        await app.EditAsync("edit-tag", $"T={token}&{Ids(unpadded[..1000])}&a={Read}");
        await app.EditAsync("edit-tag", $"T={token}&i={unpadded[0]}&a={Starred}");
        Assert.Equal(ids[1000..], await app.IdsAsync($"n=1000&{AllUnread}"));
        Assert.Equal(ids[..1], await app.IdsAsync($"n=1000&s={Starred}"));

        var address = Uri.EscapeDataString(site.Serve("/feed", StandInSite.Rss("Terns")));
        var added = (await app.PostAsync("subscription/quickadd", $"T={token}&quickadd={address}")).Ok.Json;
        Assert.Equal(("1", "Stand-in"), (added.Text("numResults"), added.Text("streamName")));
        Assert.Contains(await app.SubscriptionsAsync(), listed => listed.Text("id") == added.Text("streamId"));
        await app.EditAsync(
            "subscription/edit",
            $"T={token}&s={added.Text("streamId")}&ac=edit&a=user/-/label/Birds&t=Harbour"
        );
        Assert.Equal(["Terns"], await app.TitlesAsync("s=user/-/label/Birds"));
    }

    [Fact]
    public async Task ReadYou_lists_the_read_items_in_both_of_its_ways()
    {
        await Api.AddManyAsync(3);
        var app = Connect();
        await app.LogInAsync(query: "?output=json");
        Assert.NotNull((await app.GetAsync("user-info?output=json")).Ok.Json.Text("userName"));
        var ids = await app.IdsAsync($"{AllUnread}&n=1000&output=json");
        Assert.Equal(["Status s0", "Status s1", "Status s2"], TitlesOf(await app.ContentsAsync(ids)));

        await app.EditAsync("edit-tag", $"{Ids(ids[..2].Select(LongForm))}&a={Read}&T={app.Token}");
        var monthAgo = DateTimeOffset.UtcNow.AddMonths(-1).ToUnixTimeSeconds();
        Assert.Equal(ids[..2], await app.IdsAsync($"s={Read}&ot={monthAgo}&n=1000"));
        Assert.Equal(ids[..2], await app.IdsAsync($"s={ReadingList}&it={Read}&ot={monthAgo}&n=1000"));
    }

    [Fact]
    public async Task Capy_gets_its_required_fields_eight_requests_at_once_and_learns_of_a_stale_token()
    {
        await Api.AddManyAsync(2_000, level: i => i == 7 ? 2 : 0);
        var app = Connect(prefix: FreshRss);
        await app.LogInAsync();
        Assert.All(await app.SubscriptionsAsync(), feed => Assert.NotNull(feed.Text("htmlUrl")));
        var ids = await app.IdsAsync($"{AllUnread}&n=10000&output=json");
        var pages = await Task.WhenAll(ids.Chunk(250).Select(app.ContentsAsync));
        Assert.Equal(ids.Select(LongForm), pages.SelectMany(page => page).Select(item => item.Text("id")));
        var first = pages[0][0];
        Assert.Equal(1_700_000_000, first.GetProperty("published").GetInt64());
        Assert.NotNull(first.Items("canonical").Single().Text("href"));
        Assert.NotNull(first.Field("origin").Text("htmlUrl"));
        Assert.Equal("Posted to home", first.Field("origin").Text("title"));

        var savedSearch = (await app.ListAsync("tag/list", "tags")).Single(tag => tag.Text("type") == "tag");
        Assert.Equal([ids[7]], await app.IdsAsync($"s={savedSearch.Text("id")}&n=10000"));
        await app.EditAsync("edit-tag", $"{Ids(ids.Select(LongForm))}&a={Read}");
        Assert.Equal(ids, await app.IdsAsync($"s={Read}&n=10000"));

        var stale = await app.PostAsync("edit-tag", $"i={ids[0]}&r={Read}&T=old", withHeader: false);
        Assert.Equal(["true"], stale.Message.Headers.GetValues("X-Reader-Google-Bad-Token"));
    }

    [Fact]
    public async Task Readrops_logs_in_with_multipart_and_gets_all_in_one_page()
    {
        await Api.AddManyAsync(30);
        await Api.AddAsync("""[ {}, { "text": " \n", "busybird": { "title": " " } } ]""");
        var app = Connect(prefix: FreshRss);
        using var form = new MultipartFormDataContent
        {
            { new StringContent("me"), "Email" },
            { new StringContent(app.Token), "Passwd" },
        };
        await app.LogInAsync(form);
        var references = await app.ListAsync($"stream/items/ids?xt={Read}&s={ReadingList}&n=2500", "itemRefs");
        var ids = references.Select(reference => reference.EnumerateObject().Single().Value.GetString()!).ToArray();
        Assert.All(ids, id => Assert.Matches("^[1-9][0-9]{15}$", id));
        await app.EditAsync("edit-tag", $"T={app.Token}&a={Read}&i={LongForm(ids[5])}");
        await app.EditAsync("edit-tag", $"T={app.Token}&a={Starred}&i={LongForm(ids[6])}");

        var items = await app.ListAsync($"stream/contents/{ReadingList}?xt={Read}&xt={Starred}&n=2500", "items");
        Assert.Equal(ids.Except(ids[5..7]).Select(LongForm), items.Select(item => item.Text("id")));
        Assert.All(TitlesOf(items), title => Assert.False(string.IsNullOrWhiteSpace(title)));
        var starred = Assert.Single(await app.ListAsync($"stream/contents/{Starred}?n=1000", "items"));
        Assert.Contains(Starred, starred.Items("categories").Select(category => category.Text()));
        Assert.Equal([ids[5]], await app.IdsAsync($"xt={Unread}&s={ReadingList}&n=2500"));
    }

    [Fact]
    public async Task FeedMe_names_a_stream_in_three_ways_and_reads_the_counts()
    {
        await using var site = await StandInSite.StartAsync();
        var feed = await AddFeedAsync(site.Serve("/feed", StandInSite.Rss("a", "b")), "50%25%20C++");
        await Api.AddManyAsync(3);
        var app = Connect();
        await app.LogInAsync();
        var label = Uri.EscapeDataString("user/-/label/50% C++");
        Assert.Equal(2, (await app.FollowAsync($"stream/contents/{label}?n=1&ot=0&output=json", "items")).Count);
        Assert.Equal(2, (await app.TitlesAsync($"s={label}&n=1000&ot=")).Length);
        Assert.Equal(5, (await app.TitlesAsync("n=2")).Length);

        await app.EditAsync("mark-all-as-read", $"s={feed}&T=");
        var counts = await app.ListAsync("unread-count?output=json", "unreadcounts");
        Assert.Equal(
            ["feed/timeline-1 3", "user/-/label/home 3", $"{feed} 0", "user/-/label/50% C++ 0", $"{ReadingList} 3"],
            counts.Select(count => $"{count.Text("id")} {count.GetProperty("count").GetInt32()}")
        );
        Assert.All(counts, count => Assert.NotEmpty(count.GetProperty("newestItemTimestampUsec").GetString()!));
    }

    [Fact]
    public async Task Reeder_sends_bare_hex_and_RSS_Guard_ten_thousand_ids_at_once()
    {
        await Api.AddManyAsync(10_000);
        var app = Connect(prefix: FreshRss + FreshRss);
        await app.LogInAsync();
        var page = (await app.GetAsync($"stream/items/ids?n=200000&{AllUnread}")).Ok.Json;
        Assert.False(page.TryGetProperty("continuation", out _));
        var ids = page.Items("itemRefs").Select(item => item.Text("id")!).ToArray();
        var items = await app.ContentsAsync(ids[..9_999].Select(id => Uri.EscapeDataString(LongForm(id))));
        Assert.Equal(ids[..9_999].Select(LongForm), items.Select(item => item.Text("id")));

        await app.EditAsync("edit-tag", $"T=x&a={Read}&{Ids(ids[1..].Select(Hex))}");
        Assert.Equal(["s0"], await Api.IdsAsync("ack_state=unacked"));
    }

    [Fact]
    public async Task Liferea_sends_its_token_only_as_T_and_Newsboat_marks_a_whole_feed()
    {
        await using var site = await StandInSite.StartAsync();
        var address = site.Serve("/feed", StandInSite.Rss("a", "b"));
        var feed = Uri.EscapeDataString(await AddFeedAsync(address));
        await PostAsync("posted");
        var app = Connect();
        var ids = await app.IdsAsync($"s={feed}&client=liferea&n=50&output=json&merge=true");
        var contents = await app.PostAsync("stream/items/contents", $"{Ids(ids)}&T={app.Token}\n", withHeader: false);
        Assert.Equal(2, contents.Ok.Json.Items("items").Count());

        var stray = $"i={ids[0]}&s=feed/{address}&ac=edit-tags&async=true&T={app.Token}%0A";
        await app.EditAsync("edit-tag", $"{stray}&a={Read}&r={KeptUnread}");
        Assert.Equal(ids[..1], await app.IdsAsync($"s={Read}"));
        await app.EditAsync("edit-tag", $"{stray}&a={KeptUnread}&r={Read}");
        await app.EditAsync("edit-tag", $"{stray}&a=user/-/state/com.google/tracking-kept-unread");
        Assert.Empty(await app.IdsAsync($"s={Read}"));

        var items = await app.ListAsync($"stream/contents/{feed}?n=50", "items");
        Assert.Equal("content", items[0].Field("summary").EnumerateObject().Single().Name);
        Assert.Equal(JsonValueKind.String, items[0].Field("crawlTimeMsec").ValueKind);
        await app.EditAsync("mark-all-as-read", $"s=feed/{address}");
        Assert.Equal(["posted"], await Api.IdsAsync("ack_state=unacked"));
    }
}
