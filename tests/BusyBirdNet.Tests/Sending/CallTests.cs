using System.Net;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Sending;

public sealed class CallTests : SendingTest
{
    [Fact]
    public async Task The_command_makes_any_request_with_the_login_and_prints_the_answer_without_it()
    {
        var network = await FollowMastodonAsync();
        network.On("GET /api/v1/echo", request => new { seen = request.Headers["Authorization"] });
        network.On("POST /api/v1/lists", new Answer(422, new { error = "Too many" }));

        var read = await RunAsync("get", "/api/v1/echo", "id[]=1", "id[]=a=b");
        var refused = await RunAsync("POST", "api/v1/lists", "title=鳥 & co");

        Assert.Equal((0, """{"seen":"Bearer ***"}"""), (read.Code, read.Output.Trim()));
        Assert.Contains(network.All, request => request.Line == "GET /api/v1/echo?id[]=1&id[]=a=b");
        Assert.Equal((1, """{"error":"Too many"}"""), (refused.Code, refused.Output.Trim()));
        Assert.Contains("answered 422", refused.Errors);
        Assert.Equal("鳥 & co", Assert.Single(network.Writes).Form("title"));
    }

    [Fact]
    public async Task A_path_cannot_leave_the_accounts_address()
    {
        var network = await FollowMastodonAsync();

        foreach (var path in (string[])["", "../admin", "a/%2e%2e/b", @"a\..\b", network.Url("/x"), "//other/x"])
        {
            (await CallAsync(path)).AssertRefused(HttpStatusCode.BadRequest, "must lie under");
        }

        Assert.Empty(network.Site.Requests);
    }

    [Fact]
    public async Task No_other_scope_can_call_or_make_a_token_that_can()
    {
        var network = await FollowMastodonAsync();
        network.On("GET /api/v1/lists", Array.Empty<int>());
        await Api.PutAsync("api/timelines/other");

        foreach (var scope in Enum.GetValues<Scope>())
        {
            Api.WithToken(Server.NewToken(scope));
            var made = await Api.PostAsync("api/tokens", """{"name":"mine","scope":"call"}""");
            var expected = scope == Scope.Call ? HttpStatusCode.OK : HttpStatusCode.Forbidden;
            Assert.Equal((HttpStatusCode.Forbidden, expected), (made.Status, (await CallAsync("api/v1/lists")).Status));
        }

        Api.WithToken(Server.NewToken(Scope.Call, "other"));
        (await CallAsync("api/v1/lists")).AssertRefused(HttpStatusCode.NotFound, "no account");
    }

    private async Task<StandInApi> FollowMastodonAsync()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        await FollowAsync(mastodon.Source(), read: false);
        return mastodon.Api;
    }

    private Task<Reply> CallAsync(string path) =>
        Api.PostAsync(
            "api/call",
            JsonSerializer.Serialize(
                new
                {
                    account = "mastodon",
                    method = "GET",
                    path,
                }
            )
        );

    private Task<(int Code, string Output, string Errors)> RunAsync(params string[] arguments) =>
        ServerProcess.RunAsync(["call", "mastodon", .. arguments, "--server", Server.Address.AbsoluteUri], []);
}
