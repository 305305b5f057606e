using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Exchange;

public sealed class SubscriptionListTests(ImportServer shared) : ImportTest(shared)
{
    private const string Site = "http://127.0.0.1:9";
    private const string Channel = "UCaaaaaaaaaaaaaaaaaaaaaa";

    [Theory]
    [InlineData("<a category='/Birds'/>", "Birds a")]
    [InlineData("<a category=' , /Birds/Owls/,/Night'/>", "Owls a")]
    [InlineData("<a category='/'/>", "home a")]
    [InlineData("<F Birds><a category='/Night'/></F>", "Birds a")]
    [InlineData("<a/><F Birds><a/></F>", "Birds a")]
    [InlineData("<F Birds><a/></F><F Night><a/><b/></F><a/>", "Birds a, Night b")]
    [InlineData("<F Tech><F News><a/></F></F><F Sport><F News><b/></F></F>", "Tech-News a, Sport-News b")]
    [InlineData("<F News><a/></F><F All><F Tech><F News><b/></F></F></F>", "News a, Tech-News b")]
    [InlineData("<F News><a/></F><F News><b/></F>", "News a, News b")]
    [InlineData("<a category='/Tech/News'/><b category='/Sport/News'/>", "Tech-News a, Sport-News b")]
    public async Task Each_feed_of_opml_becomes_one_source_in_its_folder(string sketch, string placed)
    {
        await ImportAsync(Opml(sketch));

        Assert.Equal(placed, string.Join(", ", Placed()));
        Assert.Equal(0, (await ImportAsync(Opml(sketch))).Count);
    }

    [Theory]
    [InlineData("<a/>", "<a category='/Birds'/>")]
    [InlineData("<F News><a/><b/></F>", "<F Tech><F News><a/></F></F><F Sport><F News><b/></F></F>")]
    [InlineData("<F Night><a/></F>", "<F Birds><a/></F><F Night><a/></F>")]
    public async Task A_feed_that_an_earlier_import_put_in_another_of_its_folders_is_known(string earlier, string now)
    {
        await ImportAsync(Opml(earlier));
        Assert.Equal(0, (await ImportAsync(Opml(now))).Count);
    }

    [Theory]
    [InlineData("https://A.example/feed/", 1)]
    [InlineData("feed://a.example/feed", 1)]
    [InlineData("https://a.example/Feed", 2)]
    [InlineData("https://a.example/feed?tag=owls", 2)]
    [InlineData("https://ann:secret@a.example:8443/feed", 2)]
    public async Task Only_another_spelling_of_an_address_is_the_same_feed(string second, int sources) =>
        Assert.Equal(sources, (await ImportAsync($"https://a.example/feed\n{second}")).Count);

    [Fact]
    public async Task Our_own_export_keeps_a_feed_in_each_of_its_timelines()
    {
        await ImportAsync(Opml("<F Birds><a/></F>"));
        await ImportAsync(Opml("<F Night><a/></F>"));
        var export = await Api.GetAsync("api/sources.opml");
        await InitializeAsync();

        Assert.Equal(2, (await ImportAsync(export.Ok.Text)).Count);
    }

    [Fact]
    public async Task Newsboats_urls_give_titles_and_folders_and_name_the_lines_that_it_alone_can_run()
    {
        var reply = await ImportAsync(
            $"""
            {Site}/owls.xml birds "~Owl \"Post\""
            # resting
            "query:Unread:unread = \"yes\"" ~Unread
            {Site}/keels.xml#top ! "~Keels" "boat building" wood # a comment

            "exec:~/bin/feed --key hunter2"
            {Site}/terns.xml ~Terns
            """
        );

        Assert.Equal(["birds Owl \"Post\"", "boat building Keels", "home Terns"], Placed());
        Assert.Equal(["Line 3, 'Unread'", "Line 6"], ProblemsOf(reply).Select(problem => problem.Split(':')[0]));
        Assert.DoesNotContain("hunter2", reply.Text);
    }

    [Theory]
    [InlineData("https://a.example/f", null)]
    [InlineData("My feeds\r\n\r\n  - https://a.example/f  \r\n", null)]
    [InlineData("1. a.example/f", null)]
    [InlineData("url\n\"https://a.example/f\",,", null)]
    [InlineData("https://a.example/f - The Owl Post", "The Owl Post")]
    [InlineData("https://a.example/f, The Owl Post", "The Owl Post")]
    public async Task A_list_by_hand_is_read_as_meant(string file, string? name)
    {
        await ImportAsync([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(file)]);

        var settings = Assert.Single(Sources()).Settings;
        Assert.Equal(("https://a.example/f", name, true), (settings.Url, settings.Name, settings.Paused));
        Assert.Single(Server.Get<TimelineCatalog>().All);
    }

    [Theory]
    [InlineData(
        "Account address,Show boosts,Notify on new posts,Languages\nwren@127.0.0.1:9,true,false,\"en, de\"\nfinch@127.0.0.1:9,true,false,",
        "home"
    )]
    [InlineData("Account address;Show boosts\r\nwren@127.0.0.1:9;TRUE\r\n;\r\n@finch@127.0.0.1:9;FALSE\r\n", "home")]
    [InlineData("@wren@127.0.0.1:9\n@finch@127.0.0.1:9", "home")]
    [InlineData("\"Birds, small\",wren@127.0.0.1:9\n\"Birds, small\",finch@127.0.0.1:9", "Birds, small")]
    [InlineData("wren@127.0.0.1:9,\"Small\nbirds\"\nfinch@127.0.0.1:9,Small birds", "Small birds")]
    public async Task Mastodons_following_and_lists_become_sources(string file, string timeline)
    {
        Assert.Equal((2, 0), ((await ImportAsync(file)).Count, (await ImportAsync(file)).Count));

        Assert.Equal(
            ["mastodon https://127.0.0.1:9/ user wren", "mastodon https://127.0.0.1:9/ user finch"],
            Sources().Select(source => source.Settings).Select(s => $"{s.Type} {s.Url} {s.Stream} {s.User}")
        );
        Assert.All(Sources(), source => Assert.Equal(timeline, TimelineOf(source)));
    }

    [Theory]
    [InlineData("Channel Id,Channel Url,Channel Title\n{0},http://www.youtube.com/channel/{0},\"Knots, tied\"\n\n")]
    [InlineData(
        "チャンネル ID,チャンネルの URL,チャンネルのタイトル\n{0},http://www.youtube.com/channel/{0},\"Knots, tied\""
    )]
    [InlineData("Kanaltitel;Kanal-ID;Kanal-URL\r\nKnots, tied;{0};https://www.youtube.com/channel/{0}\r\n")]
    public async Task YouTubes_subscriptions_become_their_channels_feeds_whatever_the_header(string file)
    {
        var reply = await ImportAsync(file.Replace("{0}", Channel));

        var settings = Assert.Single(Sources()).Settings;
        Assert.Equal($"https://www.youtube.com/feeds/videos.xml?channel_id={Channel}", settings.Url);
        Assert.Equal("Knots, tied", settings.Name);
        Assert.Empty(ProblemsOf(reply));
    }

    [Fact]
    public async Task A_bad_row_is_named_by_its_line()
    {
        var reply = await ImportAsync($"Id,Url,Title\n{Channel},{Site}/channel/{Channel},Knots\n\nUCb,,Lost\n");

        Assert.Equal($"{Site}/feeds/videos.xml?channel_id={Channel}", Assert.Single(Sources()).Settings.Url);
        Assert.StartsWith("Line 4, 'Lost'", Assert.Single(ProblemsOf(reply)));
    }

    [Theory]
    [InlineData("Account address,Hide notifications\nwren@m.example,true", "muted")]
    [InlineData("wren@m.example\nfinch@m.example", "blocked_accounts.csv")]
    [InlineData("spam.example\nworse.example", "starts with 'spam.example'")]
    [InlineData("https://m.example/users/wren/statuses/1", "bookmarks.csv")]
    [InlineData("Name,Mail,Town\nAnn,ann@a.example,Ayr\nBo,bo@a.example,Oban", "no column named")]
    [InlineData("Account address,Show boosts", "lists no feed")]
    [InlineData("url,title,folder\nhttps://a.example/story,Story,Unread", "starts with 'url,title")]
    [InlineData("Dear Ann,\nhave a look at\nhttps://a.example/\nLove, Wren", "starts with 'Dear Ann,'")]
    public async Task A_list_that_is_not_of_things_to_follow_is_refused(string file, string cause)
    {
        (await ImportAsync(file)).AssertRefused(HttpStatusCode.BadRequest, cause);
        Assert.Empty(Sources());
    }

    [Fact]
    public async Task A_list_needs_the_admin_scope()
    {
        Api.WithToken(Server.NewToken(Scope.Write));
        (await ImportAsync($"{Site}/owls.xml")).AssertRefused(HttpStatusCode.Forbidden, "scope admin");
    }

    /// <summary>In a sketch, the elements a and b are feeds, and F is a folder.</summary>
    private static string Opml(string sketch)
    {
        var body = Regex.Replace(sketch, "<([ab])", $"<outline text='$1' xmlUrl='{Site}/$1'");
        body = Regex.Replace(body, @"<F (\w+)>", "<outline text='$1'>").Replace("</F>", "</outline>");
        return $"<opml version='2.0'><body>{body}</body></opml>";
    }

    private IReadOnlyList<Source> Sources() => Server.Get<SourceCatalog>().All;

    private string TimelineOf(Source source) => Server.Get<TimelineCatalog>().Find(source.TimelineId)!.Name;

    private IEnumerable<string> Placed() => Sources().Select(source => $"{TimelineOf(source)} {source.Title}");
}
