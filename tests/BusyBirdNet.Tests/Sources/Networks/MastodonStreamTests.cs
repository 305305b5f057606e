using System.Text.Json;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Mastodon;
using Microsoft.AspNetCore.Http;
using static BusyBirdNet.Tests.Sources.Networks.Shapes;

namespace BusyBirdNet.Tests.Sources.Networks;

public class MastodonStreamTests : FakeClockTest
{
    private const string WebFingerPath = "/.well-known/webfinger";

    private SourceSettings Settings => new() { Type = "mastodon", Url = Site.Url("/") };

    [Theory]
    [InlineData("home", "home", "hide", null)]
    [InlineData("list", "home", "warn", "Filtered: Sport · cw | ")]
    [InlineData("user", "account", "unheard of", "Filtered: Sport · cw | ")]
    [InlineData("tag", "public", "blur", "cw | True")]
    [InlineData("notifications", "notifications", "hide", null)]
    [InlineData("notifications", "home", "hide", "cw | ")]
    public void A_filter_acts_in_its_own_context_on_a_post_its_boost_and_its_notification(
        string stream,
        string context,
        string action,
        string? expected
    )
    {
        var post = $$$"""
            {"id":"1","spoiler_text":"cw","account":{},
             "filtered":[{"filter":{"title":"Sport","context":["{{{context}}}"],"filter_action":"{{{action}}}"}}]}
            """;
        var reply = $$"""[{{post}}, {"id":"2","reblog":{{post}}}, {"id":"3","type":"favourite","status":{{post}}}]""";

        var mapper = new MastodonMapper(Server, Origin("mastodon"), MastodonFilters.ContextOf(stream));
        var listed = mapper.List(JsonElement.Parse(reply));

        var shown = listed
            .Zip(["", "retweeted_status.", "quoted_status."])
            .Where(pair => pair.First.State == ListedState.Present)
            .Select(pair =>
                pair.First.Build().At($"{pair.Second}busybird.warning", $"{pair.Second}possibly_sensitive")
            );
        Assert.Equal(expected is null ? [] : [expected, expected, expected], shown);
    }

    [Fact]
    public async Task Counts_are_kept_and_their_change_is_no_edit()
    {
        const string Counted = """{"id":"1","replies_count":1,"reblogs_count":2,"favourites_count":3}""";
        ServeStream(Site, "timelines/public", Counted);
        var source = await AddAsync(Settings);
        await RefreshAsync(source);
        var revision = Entries()[0].Revision;

        ServeStream(Site, "timelines/public", Counted.Replace(":3", ":30", StringComparison.Ordinal));

        Assert.Equal((0, revision), (await RefreshAsync(source), Entries()[0].Revision));
        Assert.Equal("1 | 2 | 3", Statuses()[0].At("reply_count", "retweet_count", "favorite_count"));
    }

    [Fact]
    public async Task Digits_are_a_lists_title_before_they_are_its_id_and_after_an_at_sign_a_users_name()
    {
        Site.Serve("/api/v1/lists", """[{"id":"5","title":"2024"},{"id":"6","title":"Work"}]""");
        Site.Serve("/api/v1/accounts/lookup", """{"id":"7"}""");
        ServeStream(Site, "timelines/list/5", Post(1));
        ServeStream(Site, "timelines/list/6", Post(2));
        ServeStream(Site, "accounts/7/statuses", Post(3));

        await RefreshAsync(await AddAsync(Settings with { Stream = "list", List = "2024" }));
        await RefreshAsync(await AddAsync(Settings with { Stream = "list", List = "6" }));
        await RefreshAsync(await AddAsync(Settings with { Url = Site.Url("/@2024") }));

        Assert.Equal(["1", "2", "3"], Texts().Order());
    }

    [Fact]
    public async Task Deleting_the_only_post_leaves_no_gap()
    {
        ServeStream(Site, "timelines/home", Post(1));
        var source = await AddAsync(Settings with { Token = "t" });
        await RefreshAsync(source);

        ServeStream(Site, "timelines/home", Post(2));
        await RefreshAsync(source);

        Assert.Null(Health(source).Gap);
        Assert.Equal(["1", "2"], Texts().Order());
    }

    [Fact]
    public async Task WebFinger_finds_a_handles_server_once_and_that_gets_no_login()
    {
        await using var server = await StandInSite.StartAsync();
        Site.Serve(WebFingerPath, WebFinger(server));
        server.Serve("/api/v1/accounts/lookup", """{"id":"7"}""");
        ServeStream(server, "accounts/7/statuses", Post(1));
        var source = await AddAsync(Settings with { Stream = "user", User = "alias", Token = "t" });

        await RefreshAsync(source);
        await RestartAsync();
        await RefreshAsync(source);

        var asked = Assert.Single(Site.Requests, request => request.Path == WebFingerPath);
        Assert.Equal($"?resource=acct:alias@{new Uri(Site.Url("")).Authority}", Uri.UnescapeDataString(asked.Query));
        Assert.Equal("?acct=wren", server.Requests[0].Query);
        Assert.DoesNotContain(server.Requests, request => request.Headers.ContainsKey("Authorization"));
        Assert.Equal($"mastodon:{new Uri(server.Url("")).Authority}:1", Assert.Single(Statuses()).At("id"));
    }

    [Fact]
    public async Task A_public_domain_cannot_name_a_private_server()
    {
        await using var domain = await StandInSite.StartAsync(StandInSite.PublicHost);
        domain.Serve(WebFingerPath, WebFinger(Site));

        var failure = await FailureOf(await AddAsync(Settings with { Url = domain.Url("/@wren") }));

        Assert.Contains("private", failure.Message, StringComparison.Ordinal);
        Assert.Empty(Site.Requests);
    }

    [Fact]
    public async Task With_a_login_the_server_fetches_a_remote_user_whom_it_does_not_know()
    {
        Site.Serve(
            "/api/v2/search",
            """{"accounts":[{"id":"6","acct":"wren@other.example.org"},{"id":"7","acct":"Wren@other.example"}]}"""
        );
        ServeStream(Site, "accounts/7/statuses", Post(1));

        var source = await AddAsync(Settings with { Stream = "user", User = "wren@other.example", Token = "t" });

        Assert.Equal(1, await RefreshAsync(source));
    }

    private static string Post(int id) => $$"""{"id":"{{id}}","content":"{{id}}"}""";

    private static string WebFinger(StandInSite server) =>
        $$"""{"subject":"acct:wren@birds.example","links":[{"rel":"self","href":"{{server.Url("/users/wren")}}"}]}""";

    private static void ServeStream(StandInSite server, string path, string onlyPost) =>
        server.Serve($"/api/v1/{path}", context =>
            context.Response.WriteAsync(context.Request.Query.ContainsKey("max_id") ? "[]" : $"[{onlyPost}]")
        );
}
