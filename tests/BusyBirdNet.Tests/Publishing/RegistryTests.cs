using System.Net;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Publishing;

public sealed class RegistryTests : ServerTest
{
    private const string Wren =
        "2024-01-02T10:00:00+01:00\t@<finch https://finch.example/twtxt.txt> Hoo #Owls\n"
        + "2024-01-01T00:00:00Z\tNight  and day #owlsome";

    [Fact]
    public async Task It_is_off_by_default() =>
        Assert.Equal(HttpStatusCode.NotFound, (await Api.GetAsync("api/plain/tweets")).Status);

    [Fact]
    public async Task A_stranger_registers_and_finds_posts_by_word_tag_and_mention()
    {
        await using var site = await StandInSite.StartAsync();
        await Server.RestartAsync(Settings() + """, "Password": "correct horse" """);
        var url = await RegisterAsync(site, "wren", "# url = https://finch.example/twtxt.txt\n" + Wren, posts: 2);
        string[] lines =
        [
            $"@<wren {url}>\t2024-01-02T09:00:00.000Z\t@<finch https://finch.example/twtxt.txt> Hoo #Owls",
            $"@<wren {url}>\t2024-01-01T00:00:00.000Z\tNight  and day #owlsome",
        ];

        Assert.Equal(lines, await LinesAsync("tweets"));
        Assert.Equal([lines[1]], await LinesAsync("tweets?q=DAY+night"));
        Assert.Equal([lines[0]], await LinesAsync("tags/owls"));
        Assert.Equal([lines[0]], await LinesAsync("mentions?url=https://finch.example/twtxt.txt"));
        Assert.Empty(await LinesAsync("mentions?url=https://finch.example/"));
        Assert.Equal("OK", (await Api.PostAsync($"api/plain/users?url={url}&nickname=other")).Text);

        var users = await LinesAsync("users?q=WRE");
        Assert.Matches($@"^<@wren {url}>\t20\d\d-\d\d-\d\dT[\d:]{{8}}\.\d{{3}}Z\twren$", Assert.Single(users));
        Assert.Empty(await LinesAsync("users?q=finch"));
    }

    [Theory]
    [InlineData("url=http://127.0.0.1:1/t", "Bad Request: `nickname` is missing")]
    [InlineData("nickname=wren", "Bad Request: `url` is missing")]
    [InlineData("nickname=a%09b&url=http://127.0.0.1:1/t", "Bad Request: `nickname` must")]
    [InlineData("nickname=wren&url=file:///twtxt.txt", "Bad Request: `url` must be an http")]
    [InlineData("nickname=wren&url=http://a:b@127.0.0.1:1/t", "Bad Request: `url` must be an http")]
    public async Task A_bad_registration_is_told_why_in_plain_text(string query, string message)
    {
        await Server.RestartAsync(""" "Registry": { "Timeline": "twts" } """);
        var reply = await Api.PostAsync($"api/plain/users?{query}");

        Assert.Equal(
            (HttpStatusCode.BadRequest, "text/plain"),
            (reply.Status, reply.Message.Content.Headers.ContentType!.MediaType)
        );
        Assert.StartsWith(message, reply.Text);
    }

    [Fact]
    public async Task A_registered_address_is_never_a_private_one_even_after_a_change_and_a_restart()
    {
        await using var site = await StandInSite.StartAsync();
        await Server.RestartAsync(Settings());
        var url = await RegisterAsync(site, "wren", Wren, posts: 2);
        var id = Assert.Single(Server.Get<SourceCatalog>().All).Id;
        (await Api.PutAsync($"api/sources/{id}", """{"paused":true}""")).EnsureSuccess();
        await Server.RestartAsync(""" "Registry": { "Timeline": "twts" } """);

        (await Api.PostAsync($"api/sources/{id}/refresh")).AssertRefused(HttpStatusCode.BadGateway, "private");

        var registered = await Api.PostAsync($"api/plain/users?url={url}2&nickname=wren");
        Assert.Equal("Bad Request: `url` must be a public address", registered.Text);
        Assert.Equal(["/robots.txt", "/wren.txt"], site.Requests.Select(request => request.Path));
        Assert.Empty(await LinesAsync("tweets"));
    }

    [Fact]
    public async Task A_new_users_whole_file_is_listed_in_the_current_format_unless_robots_txt_forbids_it()
    {
        await using var site = await StandInSite.StartAsync();
        site.Serve("/robots.txt", "User-agent: *\nDisallow: /shy", "text/plain");
        var twtxt = """, "Twtxt": { "Nick": "me", "Url": "https://me.example/twtxt.txt" } """;
        await Server.RestartAsync(Settings(""" "Format": "current" """) + twtxt);
        var posts = Enumerable.Range(10, 45).Select(minute => $"2024-01-01T00:{minute}:00Z\tPost {minute}");

        var url = await RegisterAsync(site, "wren", string.Join('\n', posts), posts: 20);
        await Api.PostAsync($"api/plain/users?url={site.Serve("/shy.txt", Wren)}&nickname=shy");

        await Waiting.ForAsync(5, async () => (await LinesAsync("tweets?page=3")).Length);
        Assert.Equal($"wren\t{url}\t2024-01-01T00:10:00.000Z\tPost 10", (await LinesAsync("tweets?page=3"))[^1]);
        Assert.Matches($@"^wren\t{url}\t[^\t]+Z$", Assert.Single(await LinesAsync("users?q=wren")));
        var shy = Server.Get<SourceCatalog>().All.Single(source => source.Settings.Nick == "shy");
        (await Api.PostAsync($"api/sources/{shy.Id}/refresh")).AssertRefused(HttpStatusCode.BadGateway, "robots.txt");
        Assert.DoesNotContain(site.Requests, request => request.Path == "/shy.txt");

        // Only a file that the owner chose to read is told who follows it.
        Assert.All(site.Requests, request => Assert.EndsWith("(feed reader)", request.Headers["User-Agent"]));
        var followed = await Api.PostAsync(
            "api/timelines/home/sources",
            $$"""{"type":"twtxt","url":"{{site.Url("/shy.txt")}}","paused":true}"""
        );
        Assert.Equal(2, (await Api.PostAsync($"api/sources/{followed.Json.Text("id")}/refresh")).Count);
        var agent = site.Requests.Single(request => request.Path == "/shy.txt").Headers["User-Agent"];
        Assert.Matches(@"^BusyBirdNet/[\d.]+ \(\+https://me\.example/twtxt\.txt; @me\)$", agent);
    }

    [Fact]
    public async Task Registrations_have_a_cap_and_a_rate_limit()
    {
        await using var site = await StandInSite.StartAsync();
        await Server.RestartAsync(Settings(""" "MaxUsers": 1, "RegistrationsPerHour": 2 """));
        Task<Reply> PostAsync(string nick) =>
            Api.PostAsync($"api/plain/users?url={site.Url("/" + nick)}&nickname={nick}");

        var first = await PostAsync("a");
        var second = await PostAsync("b");
        Assert.Equal(["OK", "Bad Request: the registry is full"], [first.Text, second.Text]);
        var third = await PostAsync("c");
        Assert.Equal(HttpStatusCode.TooManyRequests, third.Status);
        Assert.InRange(third.Message.Headers.RetryAfter!.Delta!.Value.TotalMinutes, 1, 60);
    }

    [Fact]
    public async Task The_owners_private_files_and_other_statuses_are_not_listed()
    {
        await using var site = await StandInSite.StartAsync();
        await Server.RestartAsync(Settings());
        await Api.PostAsync(
            "api/timelines/twts/sources",
            $$"""{"type":"twtxt","url":"{{site.Serve("/t", Wren)}}","token":"hunter2"}"""
        );
        await Api.AddAsync("""{"text":"a note"}""", "twts");
        await Waiting.ForAsync(3, async () => (await Api.IdsAsync(timeline: "twts")).Length);

        Assert.Empty((await LinesAsync("tweets")).Concat(await LinesAsync("users")));
    }

    [Fact]
    public async Task Another_instance_reads_it_as_a_source_and_knows_the_posts_from_their_file()
    {
        await using var site = await StandInSite.StartAsync();
        await Server.RestartAsync(Settings());
        var url = await RegisterAsync(site, "wren", Wren, posts: 2);
        await using var other = await TestServer.StartAsync();
        async Task<int> PollAsync(string address)
        {
            var added = await other.Api.PostAsync(
                "api/timelines/home/sources",
                $$"""{"url":"{{address}}","paused":true}"""
            );
            var refreshed = await other.Api.PostAsync($"api/sources/{added.Json.Text("id")}/refresh");
            return refreshed.Count;
        }

        Assert.Equal((2, 0), (await PollAsync($"{Server.Address}api/"), await PollAsync(url)));
    }

    [Fact]
    public async Task Every_page_of_a_peers_users_is_taken_over_though_another_peer_fails()
    {
        await using var site = await StandInSite.StartAsync();
        await Server.RestartAsync(Settings(""" "RegistrationsPerHour": 30 """));
        for (var user = 0; user < 23; user++)
        {
            (await Api.PostAsync($"api/plain/users?url={site.Url($"/{user}")}&nickname=u{user}")).EnsureSuccess();
        }

        await using var other = await TestServer.StartAsync(
            Settings($""" "Peers": ["{site.Url("/api/")}", "{Server.Address}api/"] """)
        );

        var page0 = await LinesAsync("users?page=0");
        var page1 = await LinesAsync("users?page=1");
        var page2 = await LinesAsync("users?page=2");
        var page3 = await LinesAsync("users?page=3");
        Assert.Equal((20, 20, 3, 0), (page0.Length, page1.Length, page2.Length, page3.Length));
        Assert.StartsWith("<@u22 ", (await LinesAsync("users"))[0]);
        await Waiting.UntilAsync(() => other.Get<SourceCatalog>().All.Count == 23);
        Assert.All(other.Get<SourceCatalog>().All, source => Assert.True(source.Settings.IsFromThirdParty));
    }

    private static string Settings(string more = "") =>
        $$""" "Outbound": { "AllowPrivate": ["127.0.0.1"] }, "Registry": { "Timeline": "twts", {{more}} } """;

    private async Task<string[]> LinesAsync(string path)
    {
        var reply = await Api.GetAsync($"api/plain/{path}");
        var text = reply.Ok.Text;
        return text.Length == 0 ? [] : text.Split('\n');
    }

    private async Task<string> RegisterAsync(StandInSite site, string nick, string file, int posts)
    {
        var url = site.Serve($"/{nick}.txt", file, "text/plain");
        Assert.Equal("OK", (await Api.PostAsync($"api/plain/users?url={url}&nickname={nick}")).Text);
        await Waiting.ForAsync(posts, async () => (await LinesAsync("tweets")).Length);
        return url;
    }
}
