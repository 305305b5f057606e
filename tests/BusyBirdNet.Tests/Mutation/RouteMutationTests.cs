using System.Net;
using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>The real server, which may refuse a request but never fail at one, nor at showing what it took.</summary>
public class RouteMutationTests : ServerTest
{
    private const string Scratch = "timelines/scratch";
    private const string Session =
        """{"view":"all","threshold":0,"oldestFirst":false,"showAcked":true,"upTo":9,"freshSince":2,"openedAt":1}""";

    [Fact]
    public Task Posted_statuses() =>
        new Trial(15, DocumentSamples.Status, DocumentSamples.Article, ReplySamples.BusyBird).RunAsync(body =>
            SendAndShowAsync(HttpMethod.Post, $"{Scratch}/statuses.json", body)
        );

    [Fact]
    public async Task Imports()
    {
        string[] files =
        [
            .. DocumentSamples.Feeds,
            DocumentSamples.Opml,
            DocumentSamples.Twtxt,
            DocumentSamples.Registry,
            DocumentSamples.Status,
            "{\"busybird_export\":1," + DocumentSamples.Article[1..],
            ReplySamples.Mastodon,
            ReplySamples.Bluesky,
            ReplySamples.TwitterArchive,
            ReplySamples.TwitterXml,
            ReplySamples.AppNet,
            ReplySamples.TenCenturies,
        ];
        await new Trial(15, files) { CorpusFolders = ["feeds-*", "mastodon-*", "twitter-*"] }.RunAsync(async file =>
        {
            var taken = await SendAndShowAsync(HttpMethod.Post, $"api/{Scratch}/import?paused=1&flat=1", file);
            Assert.All(Server.Get<SourceCatalog>().All, source => Assert.Null(source.Health.NextPoll));
            return taken;
        });
    }

    [Fact]
    public Task Timeline_settings_and_rules()
    {
        string[] samples =
        [
            """{"timeZone":"Asia/Tokyo","timeFormat":"%x %Z","timeLocale":"ja_JP","keepAcked":5,"storyBoost":1,"threshold":1,"pageSize":3,"position":0,"permalinkTemplate":"https://a.example/{user}/{id}"}""",
            """{"rules":[{"name":"a","when":"tide level:>0","addLevel":2,"star":true},{"when":"/ow+l/ after:9d","setLevel":-1,"ack":true,"copyTo":"home"}],"filters":["twitter",{"type":"show","user_ids":["1"],"link_domains":["a.example"]}]}""",
        ];

        return new Trial(20, samples).RunAsync(body =>
            SendAndShowAsync(HttpMethod.Put, $"api/{Scratch}", body, thenPost: ReplySamples.BusyBird)
        );
    }

    [Theory]
    [InlineData("timelines/home/ack.json", """{"ids":["s1",7],"max_id":"s3","min_level":1}""")]
    [InlineData("timelines/home/pin.json", """{"ids":"s1","color":"red"}""")]
    [InlineData("ui/page", $$"""{"visit":{{Session}},"place":"rest~1700000000.1.czE~"}""")]
    [InlineData("ui/unfold", $$"""{"visit":{{Session}},"place":"fresh~~1600000000.1.czE"}""")]
    [InlineData("ui/again", $$"""{"visit":{{Session}},"rows":["3","rest~~"]}""")]
    [InlineData("ui/sync", $$"""{"visit":{{Session}},"keys":[1,2],"notifiedUpTo":1,"notifyLevel":0}""")]
    [InlineData("ui/mark", """{"keys":[1,2],"starred":true,"pin":"red"}""")]
    [InlineData("ui/tune", """{"key":1,"step":-1,"when":"from:a"}""")]
    [InlineData("ui/bars", """{"posts":[{"timeline":"home","status":"s1"},{"status":"s2"}]}""")]
    [InlineData("ui/thread", """{"post":{"timeline":"home","status":"s1"},"network":true}""")]
    public async Task Bodies(string path, string sample)
    {
        await Api.AddManyAsync(12, number => number % 3);
        var trial = new Trial(40, sample) { LeastTaken = 0.05 };

        await trial.RunAsync(async body => IsTaken(await PostJsonAsync(path, body)));
    }

    [Theory]
    [InlineData("ui/again", $$"""{"visit":{{Session}},"rows":[null]}""", HttpStatusCode.OK)]
    [InlineData("ui/bars", """{"posts":[null]}""", HttpStatusCode.BadRequest)]
    public async Task A_null_in_a_list_is_no_fault(string path, string body, HttpStatusCode status) =>
        Assert.Equal(status, (await PostJsonAsync(path, Encoding.UTF8.GetBytes(body))).Status);

    // The owner's own twtxt file is the one account, so nothing leaves the server.
    [Fact]
    public async Task Sends()
    {
        await Server.RestartAsync(""" "Twtxt": { "Nick": "me", "Url": "https://a.example/twtxt.txt" } """);
        await Api.AddManyAsync(2);
        string[] samples =
        [
            """{"action":"post","accounts":["twtxt"],"text":"Tide 鳥 https://a.example/ @wren","visibility":"public","tags":["a"],"expiresAt":"2h"}""",
            """{"action":"reply","accounts":["@me"],"status":"s1","text":"Yes"}""",
        ];
        var trial = new Trial(60, samples) { LeastTaken = 0.05 };

        await trial.RunAsync(async body => IsTaken(await Api.SendAsync(HttpMethod.Post, "api/sends/check", body)));
    }

    [Fact]
    public async Task Query_parameters()
    {
        await Server.RestartAsync(""" "Registry": { "Timeline": "twtxt" } """);
        await Api.AddAsync(ReplySamples.BusyBird);
        string[] paths =
        [
            "timelines/home/statuses.json",
            "timelines/home/statuses.html",
            "timelines/home/statuses.atom",
            "timelines/home/changes.json",
            "search",
            "api/plain/tweets",
            "api/plain/mentions",
        ];
        string[] polls = ["timelines/home/updates/unacked_counts.json", "updates/unacked_counts.json"];
        const string Sample =
            "count=2&ack_state=any&max_id=s1&min_level=-1&only_statuses=0&q=tide -#sea after:9d&page=1&url=https://a.example/"
            + "&cursor=a.1-1-b-1&level=total&tl_home=1&total=2&0=1";

        await new Trial(15, Sample).RunAsync(async bytes =>
        {
            var query = Uri.EscapeDataString(Encoding.UTF8.GetString(bytes))
                .Replace("%26", "&", StringComparison.Ordinal)
                .Replace("%3D", "=", StringComparison.Ordinal)
                .Replace("%25", "%", StringComparison.Ordinal);
            var taken = true;
            foreach (var path in paths.Concat(polls))
            {
                // The last timeout counts, so no poll waits.
                taken &= IsTaken(await Api.GetAsync($"{path}?{query}&timeout=0"));
            }

            return taken;
        });
    }

    private static bool IsTaken(Reply reply)
    {
        Assert.True(
            (int)reply.Status < 500,
            $"{reply.Message.RequestMessage?.RequestUri?.AbsolutePath} answered {(int)reply.Status}: {reply.Text}"
        );
        return reply.Status == HttpStatusCode.OK;
    }

    private Task<Reply> PostJsonAsync(string path, byte[] body)
    {
        var route = path.Replace("ui/", $"ui/{Server.Get<IStatusStore>().Identity}/", StringComparison.Ordinal);
        var content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } };
        return Api.SendAsync(new HttpRequestMessage(HttpMethod.Post, route) { Content = content });
    }

    private async Task<bool> SendAndShowAsync(HttpMethod method, string path, byte[] body, string? thenPost = null)
    {
        await Api.DeleteAsync($"api/{Scratch}");
        (await Api.PutAsync($"api/{Scratch}")).EnsureSuccess();
        if (!IsTaken(await Api.SendAsync(method, path, body)))
        {
            return false;
        }

        if (thenPost is not null && !IsTaken(await Api.PostAsync($"{Scratch}/statuses.json", thenPost)))
        {
            return false;
        }

        await ReadEveryFormatAsync();
        return true;
    }

    /// <summary>Throws if a page is refused, or if its JSON or XML is not well formed.</summary>
    private async Task ReadEveryFormatAsync()
    {
        await ReadJsonAsync($"{Scratch}/statuses.json?q=tide OR has:link");
        await ReadJsonAsync($"{Scratch}/statuses.jsonfeed?min_level=-9");
        await ReadXmlAsync($"{Scratch}/statuses.atom?min_level=-9");
        await ReadXmlAsync("api/sources.opml");
        string[] pages =
        [
            $"{Scratch}/statuses.html",
            $"{Scratch}/statuses.twtxt",
            $"{Scratch}/",
            "search?q=tide",
            $"api/{Scratch}/export",
        ];
        foreach (var page in pages)
        {
            var reply = await Api.GetAsync(page);
            reply.EnsureSuccess();
        }
    }

    private async Task<JsonElement> ReadJsonAsync(string path) => (await Api.GetAsync(path)).Ok.Json;

    private async Task<XDocument> ReadXmlAsync(string path) => XDocument.Parse((await Api.GetAsync(path)).Ok.Text);
}
