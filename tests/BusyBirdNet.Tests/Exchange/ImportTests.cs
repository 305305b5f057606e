using System.Net;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Sources.Networks;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Exchange;

public sealed class ImportTests : ServerTest
{
    private const string Import = "api/timelines/home/import";

    private const string Archive = """
        window.YTD.tweets.part0 = [ { "tweet": { "id": "1600000000000000001", "id_str": "1600000000000000001", "created_at": "Tue Dec 06 10:00:00 +0000 2022",
          "full_text": "Café &amp; #owls", "entities": { "hashtags": [ { "text": "owls", "indices": [ "11", "16" ] } ] } } } ];
        """;

    [Theory]
    [InlineData("utf-8", "")]
    [InlineData("utf-16", "")]
    [InlineData("iso-8859-1", "&charset=latin1")]
    public async Task A_twitter_archive_gives_the_statuses_that_twitter_would(string encoding, string query)
    {
        var codec = Encoding.GetEncoding(encoding);
        byte[] archive = [.. codec.Preamble, .. codec.GetBytes(Archive)];
        var imported = await Api.SendAsync(HttpMethod.Post, $"{Import}?user=@wren{query}", archive);
        Assert.Equal(1, imported.Count);

        var status = Assert.Single(await StatusesAsync());
        Assert.Equal(
            "https://api.twitter.com/1.1/statuses/show/1600000000000000001.json | Café & #owls"
                + " | wren | https://twitter.com/wren/status/1600000000000000001",
            status.At("id", "text", "user.screen_name", "busybird.status_permalink")
        );
        Assert.Equal(["#owls"], status.Covered("hashtags"));
    }

    [Theory]
    [InlineData("# nick = wren\n2024-01-01T00:00:00Z\tHoo", "twtxt")]
    [InlineData("@<wren https://a.example/twtxt.txt>\t2024-01-01T00:00:00.000Z\tHoo", "twtxt-registry")]
    [InlineData("""{"meta":{"code":200},"data":[{"guid":"a","text":"Hoo","persona":{"as":"@wren"}}]}""", "10centuries")]
    [InlineData("""{"id":"1","content":"<p>Hoo</p>","account":{}}""", "mastodon")]
    [InlineData("""{"title":"T","items":[{"id":"1","content_text":"Hoo"}]}""", "feed")]
    [InlineData("{\"text\":\"Hoo\",\"version\":\"https://jsonfeed.org/version/1\"}\n", null)]
    public async Task The_format_is_found_from_the_content_and_a_second_import_adds_nothing(string file, string? type)
    {
        Assert.Equal((1, 0), ((await Api.PostAsync(Import, file)).Count, (await Api.PostAsync(Import, file)).Count));
        Assert.Equal($"Hoo | {type}", Assert.Single(await StatusesAsync()).At("text", "busybird.source.type"));
    }

    [Fact]
    public async Task Equal_statuses_without_ids_are_all_kept_once()
    {
        Assert.Equal(2, (await Api.PostAsync(Import, """{"text":"a","n":1}{"text":"a","n":1}""")).Count);

        var respelt = await Api.PostAsync(Import, """[ { "text": "\u0061", "n": 1 }, { "n": 1, "text": "a" } ]""");
        Assert.Equal(0, respelt.Count);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("// saved today\n{}", "starts with '// saved today'")]
    [InlineData("PK\u0003\u0004", "zip archive")]
    [InlineData("<!DOCTYPE html><html><body>Hi</body></html>", "web page")]
    [InlineData("<?xml version='1.0'?><svg/>", "'<svg>'")]
    [InlineData("<opml><body/></opml>", "lists no feed")]
    [InlineData("window.YTD.like.part0 = []", "part 'like'")]
    [InlineData("window.YTD.tweets.part0 = [\n{\"tweet\":", "line 2")]
    [InlineData("""{"name":"x","dependencies":{}}""", "keys 'name', 'dependencies'")]
    [InlineData("{\"id\":\"a\"}\n{\"id\":\"b\",\"created_at\":\"soon\"}", "Status 2: created_at")]
    public async Task A_file_that_cannot_be_read_is_told_why(string file, string cause)
    {
        (await Api.PostAsync(Import, file)).AssertRefused(HttpStatusCode.BadRequest, cause);
        Assert.Empty(await Api.IdsAsync());
    }

    [Theory]
    [InlineData("feed", "/f", "<rss><channel><item><guid>a</guid><title>a</title></item></channel></rss>")]
    [InlineData("twtxt", "/f", "2024-01-01T00:00:00Z\tHoo")]
    [InlineData(
        "mastodon",
        "/api/v1/timelines/public",
        """[{"id":"1","content":"Hoo","account":{"acct":"wren@far.example"}}]"""
    )]
    public async Task With_its_address_a_file_has_the_ids_that_polling_gives(string type, string path, string file)
    {
        await using var site = await StandInSite.StartAsync();
        site.Serve(path, file);
        var url = site.Url(type == "mastodon" ? "/" : path);
        var added = await Api.PostAsync(
            "api/timelines/home/sources",
            $$"""{"type":"{{type}}","url":"{{url}}","paused":true}"""
        );
        var source = added.Json.Text("id");

        Assert.Equal(1, (await Api.PostAsync($"{Import}?url={url}", file)).Count);
        Assert.Empty(site.Requests);
        Assert.Equal(0, (await Api.PostAsync($"api/sources/{source}/refresh")).Count);
    }

    [Fact]
    public async Task An_export_comes_back_as_it_was_whatever_the_rules()
    {
        await Api.AddAsync(
            """
            {"id":"a","created_at":"Sat Feb 02 17:38:12 +0900 2013","text":"x\u2028y\n","Odd":[123456789012345678901234567890,1.10],"busybird":{"level":2,"starred":true,"pin":"red","more":1}}
            {"id":7,"id_str":"7","truncated":false,"text":"&amp;","busybird":{"acked_at":"Sun Feb 03 01:00:00 -0330 2013"}}
            {"id":8,"id_str":"8","truncated":false,"text":"&amp; jsonfeed.org"}
            """
        );
        (await Api.PutAsync("api/timelines/copy", """{"rules":[{"when":"x","addLevel":5}]}""")).EnsureSuccess();
        var file = (await Api.GetAsync("api/timelines/home/export")).Ok.Text;

        Assert.Equal(3, file.Count(letter => letter == '\n'));

        var first = await Api.PostAsync("api/timelines/copy/import", file);
        var second = await Api.PostAsync("api/timelines/copy/import", file);
        Assert.Equal((3, 0), (first.Count, second.Count));

        var original = await Api.GetAsync("timelines/home/statuses.json");
        var copy = await Api.GetAsync("timelines/copy/statuses.json");
        Assert.Equal(original.Text, copy.Text);
    }

    [Fact]
    public async Task The_commands_carry_a_timeline_that_is_larger_than_a_request()
    {
        var padding = new string('x', 100_000);
        var statuses = Enumerable
            .Range(0, 30)
            .Select(id => new
            {
                id,
                text = "é",
                padding,
            });
        await Api.AddAsync(JsonSerializer.Serialize(statuses));
        await using var other = await TestServer.StartAsync(""" "Limits": { "RequestMiB": 1 } """);
        var path = Server.Folder.File("home.jsonl");

        var exported = await ServerProcess.RunAsync([
            "export",
            "home",
            "-o",
            path,
            "--server",
            Server.Address.AbsoluteUri,
        ]);
        Assert.Equal((0, "", ""), exported);
        var file = await File.ReadAllTextAsync(path);
        await File.WriteAllTextAsync(path, file, Encoding.Unicode);
        var imported = await ServerProcess.RunAsync(["import", "home", path, "--server", other.Address.AbsoluteUri]);
        Assert.Equal((0, "Added 30 statuses.\n", ""), imported);
        Assert.Equal(file, (await other.Api.GetAsync("api/timelines/home/export")).Text);

        var (code, _, errors) = await ServerProcess.RunAsync(
            ["import", "home", "--server", other.Address.AbsoluteUri],
            file + "{oops"
        );
        Assert.Equal(1, code);
        Assert.Contains("the part that starts at line 21", errors);
    }

    [Theory]
    [InlineData("appnet-*", "appnet")]
    [InlineData("pnut-*", "pnut")]
    [InlineData("bluesky-*", "bluesky")]
    [InlineData("mastodon-*", "mastodon")]
    [InlineData("twitter-*", "twitter")]
    [InlineData("gnusocial-*", "twitter")]
    [InlineData("twtxt-*", "twtxt")]
    [InlineData("feeds-*", "feed")]
    public async Task Every_saved_file_goes_through_its_own_mapper(string folders, string type)
    {
        foreach (var (place, file) in Corpus.Files(folders).Index())
        {
            await Api.PutAsync($"api/timelines/t{place}");
            var bytes = await File.ReadAllBytesAsync(file);
            Task<Reply> SendAsync() => Api.SendAsync(HttpMethod.Post, $"api/timelines/t{place}/import", bytes);

            var reply = await SendAsync();
            if (Path.GetFileName(file) is "_responses.json" or "did_doc.json" or "like_record.json")
            {
                reply.AssertRefused(HttpStatusCode.BadRequest, "holds no status");
                continue;
            }

            Assert.True(reply.Error is null && (reply.Count > 0 || type == "feed"), $"{file}: {reply.Text}");
            Assert.All(await StatusesAsync($"t{place}"), status => Assert.True(IsOfType(status, type), file));
            Assert.Equal(0, (await SendAsync()).Count);
        }
    }

    private static bool IsOfType(JsonElement status, string type) =>
        status.Text("id")!.StartsWith(type, StringComparison.Ordinal) || status.At("busybird.source.type") == type;

    private async Task<IEnumerable<JsonElement>> StatusesAsync(string timeline = "home") =>
        (await Api.GetAsync($"timelines/{timeline}/statuses.json")).Json.Items("statuses");
}
