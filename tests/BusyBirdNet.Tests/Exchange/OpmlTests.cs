using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Exchange;

public sealed class OpmlTests : ServerTest
{
    private const string Import = "api/timelines/home/import?paused=1";

    [Fact]
    public async Task Folders_become_timelines_and_a_second_import_adds_nothing()
    {
        var file = Opml(
            $"""{Feed("a")}<outline text="Tech/News">{Feed("b")}<outline title="Rust">{Feed("c")}</outline>{Feed("d")}</outline><outline text="Empty"/><!-- {Feed("e")} -->"""
        );

        Assert.Equal(4, (await Api.PostAsync(Import, file)).Count);
        Assert.Equal(["home a", "Tech-News b", "Rust c", "Tech-News d"], Placed());
        Assert.Equal("""{"error":null,"count":0,"known":4,"problems":[]}""", (await Api.PostAsync(Import, file)).Text);
        Assert.Equal(3, (await Api.PostAsync(Import + "&flat=1", file)).Count);
        Assert.Equal(3, Server.Get<TimelineCatalog>().All.Count);
    }

    [Theory]
    [InlineData("""text="Q&A" xmlUrl="https://a.example/?a=1&copy=2" """, "Q&A", "?a=1&copy=2")]
    [InlineData("""TITLE='It&#39;s' XMLURL='https://a.example/?a=1&amp;b=2'""", "It's", "?a=1&b=2")]
    [InlineData("""text="The "best" one" xmlUrl="https://a.example/" """, "The \"best\" one", "")]
    [InlineData(
        """text="x" description="By <a href="https://b.example/" rel="me">B</a><br/>." xmlUrl="https://a.example/" """,
        "x",
        ""
    )]
    [InlineData("""text=x xmlUrl=https://a.example/f""", "x", "f")]
    [InlineData("""text="x" description="open xmlUrl="https://a.example/f" """, "x", "f")]
    [InlineData("""text="x" xmlUrl=" feed:https://a.example/f " """, "x", "f")]
    public async Task A_flawed_outline_is_read_as_meant(string attributes, string name, string path)
    {
        Assert.Equal(2, (await Api.PostAsync(Import, Opml($"<outline {attributes}/>{Feed("next")}"))).Count);
        Assert.Equal([$"home {name}", "home next"], Placed());
        Assert.Equal($"https://a.example/{path}", Server.Get<SourceCatalog>().All[0].Settings.Url);
    }

    [Fact]
    public async Task Feeds_that_are_never_closed_stay_in_their_folder()
    {
        static string Unclosed(string name) => Feed(name).Replace("/>", ">");
        var file = Opml($"<outline text='F'>{Unclosed("a")}{Unclosed("b")}{Feed("c")}</outline>{Feed("d")}");

        await Api.PostAsync(Import, file);

        Assert.Equal(["F a", "F b", "F c", "home d"], Placed());
    }

    [Fact]
    public async Task A_bad_outline_is_reported_and_loses_no_other()
    {
        var file = Opml(
            $"""
            <outline text="local" xmlUrl="file:///feed.xml"/>
            <outline text="none" type="rss" htmlUrl="https://a.example/"/>
            <outline text="..">{Feed("dots")}</outline>
            {Feed("good")}
            """
        );
        var reply = await Api.PostAsync(Import, file);

        Assert.Equal(["home good"], Placed());
        Assert.Equal(
            ["Line 1, 'local'", "Line 2, 'none'", "Line 3, 'dots'"],
            reply.Json.Items("problems").Select(problem => problem.Text()!.Split(':')[0])
        );
    }

    [Fact]
    public async Task It_needs_the_admin_scope_and_a_limited_token_stays_within_its_timelines()
    {
        var file = Opml($"<outline text='mine'>{Feed("a")}</outline><outline text='other'>{Feed("b")}</outline>");
        var asWriter = await Api.WithToken(Server.NewToken(Scope.Write)).PostAsync(Import, file);
        asWriter.AssertRefused(HttpStatusCode.Forbidden, "scope admin");

        var reply = await Api.WithToken(Server.NewToken(Scope.Admin, "home", "mine")).PostAsync(Import, file);

        Assert.Contains("not for the timeline 'other'", reply.Text);
        Assert.Equal(["mine a"], Placed());
        Assert.Null(Server.Get<TimelineCatalog>().Find("other"));

        var exported = await Api.WithToken(Server.NewToken(Scope.Admin, "home")).GetAsync("api/sources.opml");
        Assert.DoesNotContain("<outline", exported.Ok.Text);
    }

    [Fact]
    public async Task Sources_that_are_not_paused_are_read()
    {
        await using var site = await StandInSite.StartAsync();
        var feed = site.Serve("/f", StandInSite.Rss("a", "b"));
        await Api.PostAsync("api/timelines/home/import", Opml($"<outline xmlUrl='{feed}'/>"));
        await Waiting.ForAsync(2, async () => (await Api.IdsAsync()).Length);
    }

    [Fact]
    public async Task An_export_holds_no_secret_and_brings_our_own_keys_to_another_instance()
    {
        string[] sources =
        [
            """{"url":"https://a.example/videos.xml?channel_id=UCBR8-60-B28hp2BmDPdntcQ","level":-2,"every":"2h","name":"A <&> \"B\"","paused":true}""",
            """{"type":"mastodon","url":"https://m.example/","stream":"tag","tag":"owls","paused":true}""",
            """{"type":"mastodon","url":"https://m.example/","token":"hunter2","paused":true}""",
            """{"url":"https://ann:hunter2@b.example/f?page=1&api_key=hunter2","headers":{"X-Key":"hunter2"},"paused":true}""",
            """{"url":"https://c.example/private/hunter2hunter2hunter2/f.xml","paused":true}""",
        ];
        foreach (var source in sources)
        {
            (await Api.PostAsync("api/timelines/home/sources", source)).EnsureSuccess();
        }

        var file = (await Api.GetAsync("api/sources.opml")).Ok.Text;
        await using var other = await TestServer.StartAsync();
        var reply = await other.Api.PostAsync(Import, file);

        Assert.DoesNotContain("hunter2", file);
        Assert.Equal(6, XDocument.Parse(file).Descendants("outline").Count());
        Assert.Equal((5, 3), (reply.Count, reply.Json.Items("problems").Count()));
        Assert.Equal(0, (await Api.PostAsync(Import, file)).Count);

        var exportedAgain = await other.Api.GetAsync("api/sources.opml");
        var withoutNotes = Regex.Replace(file, @" busybird:(incomplete|omitted)=""[^""]*""|\s*<!--.*-->", "");
        Assert.Equal(withoutNotes, exportedAgain.Text);
        var first = other.Get<SourceCatalog>().All[0].Settings;
        Assert.Equal(
            (-2, TimeSpan.FromHours(2), "A <&> \"B\"", Server.Get<SourceCatalog>().All[0].Settings.Url),
            (first.Level, first.Every, first.Name, first.Url)
        );
        Assert.Equal(
            [null, "tag", "home", null, null],
            other.Get<SourceCatalog>().All.Select(source => source.Settings.Stream)
        );
    }

    [Fact]
    public async Task Every_feed_of_real_exports_is_imported()
    {
        foreach (var file in Corpus.Files("opml-*"))
        {
            var reply = await Api.SendAsync(HttpMethod.Post, Import, await File.ReadAllBytesAsync(file));
            var written = Regex
                .Matches(await File.ReadAllTextAsync(file), "xmlUrl=\"([^\"]*)\"")
                .Select(url => url.Groups[1].Value.Replace("&amp;", "&"))
                .Distinct();

            Assert.Empty(reply.Json.Items("problems"));

            var imported = Server.Get<SourceCatalog>().All.TakeLast(reply.Count).Select(source => source.Settings.Url);
            Assert.Equal(written, imported);
            Assert.DoesNotContain(Placed(), place => place.StartsWith("home ", StringComparison.Ordinal));
        }
    }

    private static string Opml(string body) =>
        $"<?xml version='1.0'?><opml version='1.0'><head/><body>{body}</body></opml>";

    private static string Feed(string name) =>
        $"<outline type='rss' text='{name}' xmlUrl='https://feeds.example/{name}'/>";

    private IEnumerable<string> Placed() =>
        Server
            .Get<SourceCatalog>()
            .All.Select(source => $"{Server.Get<TimelineCatalog>().Find(source.TimelineId)!.Name} {source.Title}");
}
