using System.Net;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.GoogleReader;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.Time.Testing;
using static BusyBirdNet.Tests.GoogleReader.AppClient;

namespace BusyBirdNet.Tests.GoogleReader;

public sealed class AppAccessTests : AppTest
{
    [Fact]
    public async Task Wrong_logins_are_limited_and_right_ones_are_not_also_under_a_PathBase()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await Server.RestartAsync(""" "Password": "correct horse", "PathBase": "/reader" """, clock: clock);
        var app = Connect(prefix: "api/greader.php/");
        Assert.Equal("OK", (await Api.GetAsync("api/greader.php/")).Text);
        for (var attempt = 0; attempt < AppLogin.FailuresPerMinute; attempt++)
        {
            await app.LogInAsync();
            var wrong = await Api.PostAsync("accounts/ClientLogin", "Email=me&Passwd=correct+horse");
            AssertRefused(wrong, HttpStatusCode.Unauthorized, "Error=BadAuthentication");
        }

        var limited = await Api.PostAsync("accounts/ClientLogin", $"Passwd={app.Token}");
        AssertRefused(limited, HttpStatusCode.TooManyRequests, "Wait a minute");
        clock.Advance(limited.Message.Headers.RetryAfter!.Delta!.Value);
        await app.LogInAsync();

        var icon = (await app.SubscriptionsAsync()).Single().Text("iconUrl")!;
        Assert.StartsWith(Server.Address.AbsoluteUri, icon, StringComparison.Ordinal);
        Assert.Equal("image/png", (await Api.GetAsync(icon)).Ok.Message.Content.Headers.ContentType?.MediaType);
    }

    [Fact]
    public async Task A_token_has_its_scope_and_its_timelines_and_no_more()
    {
        await Api.PutAsync("api/timelines/secret", """{ "hidden": true }""");
        await PostAsync("mine");
        await PostAsync("theirs", level: 5, timeline: "secret");
        var theirs = await Connect(timeline: "secret").IdsAsync(AllUnread);
        Assert.Single(theirs);
        Assert.Equal(["mine"], await Connect().TitlesAsync(AllUnread));
        await Api.PutAsync("api/timelines/secret", """{ "hidden": false }""");

        var limited = Connect(Scope.Admin, timeline: "home");
        Assert.Empty(await limited.ContentsAsync(theirs));
        Assert.Empty(await limited.IdsAsync("s=user/-/label/secret"));
        Assert.Empty(await limited.IdsAsync("s=feed/timeline-2"));
        Assert.Equal(
            [Starred, "user/-/label/home"],
            (await limited.ListAsync("tag/list", "tags")).Select(tag => tag.Text("id"))
        );
        await limited.EditAsync("edit-tag", $"{Ids(theirs)}&a={Read}");
        await limited.EditAsync("mark-all-as-read", $"s={ReadingList}");
        Assert.Equal(["theirs"], await Api.IdsAsync("ack_state=unacked", "secret"));
        AssertRefused(
            await limited.PostAsync("disable-tag", "s=user/-/label/secret"),
            HttpStatusCode.NotFound,
            "no folder"
        );
        var elsewhere = await limited.PostAsync(
            "subscription/edit",
            $"ac=subscribe&s=feed/{Server.Address}feed&a=user/-/label/secret"
        );
        AssertRefused(elsewhere, HttpStatusCode.Forbidden, "not for the timeline");

        var marking = await Connect(Scope.Read).PostAsync("edit-tag", $"{Ids(theirs)}&a={Read}");
        AssertRefused(marking, HttpStatusCode.Forbidden, "scope write");
        AssertRefused(
            await Connect().PostAsync("subscription/quickadd", "quickadd=x"),
            HttpStatusCode.Forbidden,
            "scope admin"
        );
        AssertRefused(await Api.GetAsync("reader/api/0/tag/list"), HttpStatusCode.Unauthorized, "log in");
    }

    [Fact]
    public async Task Bad_input_is_refused_by_name()
    {
        var app = Connect();
        AssertRefused(await app.GetAsync("stream/items/ids?n=many"), HttpStatusCode.BadRequest, "n must be");
        AssertRefused(await app.GetAsync("stream/items/ids?c=7"), HttpStatusCode.BadRequest, "c must be");
        AssertRefused(await app.GetAsync("stream/items/ids?s=home"), HttpStatusCode.BadRequest, "not a stream");
        AssertRefused(await app.GetAsync("preference/list"), HttpStatusCode.NotFound, "no such");
        AssertRefused(await app.PostAsync("edit-tag", $"i=zz&a={Read}"), HttpStatusCode.BadRequest, "'zz'");
        AssertRefused(await app.PostAsync("mark-all-as-read", ""), HttpStatusCode.BadRequest, "s is missing");
        AssertRefused(
            await app.PostAsync("edit-tag", new string('&', 60_000)),
            HttpStatusCode.RequestEntityTooLarge,
            "60000"
        );
        Assert.Empty(await app.IdsAsync($"ot={long.MaxValue}0&nt=1&n={long.MaxValue}0"));
        (await app.GetAsync($"stream/items/ids?c={new string('9', 23)}")).EnsureSuccess();
    }

    [Fact]
    public async Task The_command_and_the_API_give_a_token_a_threshold()
    {
        await Api.AddManyAsync(3, level: i => i - 2);
        string[] where = ["--server", Server.Address.AbsoluteUri];
        var created = await ServerProcess.RunAsync(["token", "create", "phone", "--threshold", "-1", .. where]);

        Assert.Equal(
            ["Status s1", "Status s2"],
            await new AppClient(Server, created.Output.Trim()).TitlesAsync(AllUnread)
        );
        Assert.Equal(-1, (await Api.GetAsync("api/tokens")).Json[0].GetProperty("threshold").GetInt32());
        var wrong = await Api.PostAsync("api/tokens", """{ "name": "x", "threshold": "high" }""");
        wrong.AssertRefused(HttpStatusCode.BadRequest, "hreshold");
    }
}
