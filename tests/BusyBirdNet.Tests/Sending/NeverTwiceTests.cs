using System.Net;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Support;
using static BusyBirdNet.Tests.Sending.StandIns.StandInMastodon;

namespace BusyBirdNet.Tests.Sending;

public sealed class NeverTwiceTests : SendingTest
{
    private const string Imitation = Snac;

    private static readonly object Hello = new
    {
        action = "post",
        key = "k",
        text = "Hello",
    };
    private static readonly object HelloAgain = new
    {
        action = "post",
        key = "k",
        text = "Hello",
        again = true,
    };

    [Theory]
    [InlineData(0)]
    [InlineData(200)]
    [InlineData(303)]
    [InlineData(502)]
    public async Task Without_a_key_on_the_network_a_lost_answer_waits_for_the_readers_decision(int status)
    {
        var mastodon = await StartAsync(Imitation);
        var lost = status == 0 ? Answer.Cut : new Answer(status, "<html>") { Location = "/api/v1/statuses" };
        mastodon.Api.LoseNextAnswer(Posting, lost);
        Assert.Equal("undecided", Outcomes(await SendAsync(Hello)));
        await Server.RestartAsync();
        Assert.Equal("undecided", Outcomes(await SendAsync(Hello)));
        Assert.Equal("undecided", Outcomes(await SendKeyedPostAsync("k", "Changed")));
        Assert.Single(mastodon.Api.Writes);
        Assert.Equal("sent", Outcomes(await SendAsync(HelloAgain)));
        Assert.Equal("sent-before", Outcomes(await SendAsync(HelloAgain)));
        Assert.Equal(2, mastodon.Api.Writes.Count);
    }

    [Fact]
    public async Task Mastodons_key_makes_a_retry_safe_until_it_is_too_old()
    {
        var mastodon = await StartAsync();
        mastodon.Api.LoseNextAnswer(Posting, Answer.Cut);
        Assert.Equal("unknown", Outcomes(await SendAsync(Hello)));

        // That a later try is refused does not show that the first was.
        mastodon.Api.RefuseNext(Posting, new Answer(429, ""));
        Assert.Equal("unknown", Outcomes(await SendAsync(Hello)));

        var log = Server.Get<SendLog>();
        var attempt = Assert.Single(log.Read("k"));
        Assert.InRange((attempt.SafeUntil - attempt.Begun).TotalMinutes, 30, 59);
        await log.WriteAsync("k", attempt with { SafeUntil = attempt.SafeUntil.AddHours(-1) });
        Assert.Equal(("undecided", 2), (Outcomes(await SendAsync(Hello)), mastodon.Api.Writes.Count));

        await log.WriteAsync("k", attempt);
        Assert.Equal(("sent", 1), (Outcomes(await SendAsync(Hello)), mastodon.Count));
    }

    [Fact]
    public async Task A_server_that_is_killed_in_mid_send_knows_of_it_afterwards()
    {
        var mastodon = new StandInMastodon(await NetworkAsync(), version: Imitation);
        mastodon.Api.LoseNextAnswer(Posting, Answer.Silence);
        using var folder = new ScratchFolder();
        const string Body = """{"action":"post","key":"k","text":"Hello"}""";
        using (var first = new ServerProcess("--data", folder.Path, "-p", "0"))
        {
            using var client = new ApiClient(await first.AddressAsync());
            await client.PostAsync("api/timelines/home/sources", JsonSerializer.Serialize(mastodon.Source()));
            var sending = client.PostAsync("api/sends", Body);
            await Waiting.UntilAsync(() => mastodon.Count == 1);
            first.Kill();
            await Assert.ThrowsAsync<HttpRequestException>(() => sending);
        }

        using var second = new ServerProcess("--data", folder.Path, "-p", "0");
        using var again = new ApiClient(await second.AddressAsync());
        var reply = await again.PostAsync("api/sends", Body);
        reply.AssertRefused(HttpStatusCode.BadGateway, "stopped while it was sending");
        Assert.Equal(("undecided", 1), (Outcomes(reply), mastodon.Api.Writes.Count));
    }

    [Fact]
    public async Task A_retry_goes_only_to_the_accounts_that_did_not_take_it()
    {
        var one = await StartAsync(Imitation);
        var two = await StartAsync(Imitation);
        var listed = await Api.GetAsync("api/accounts");
        var accounts = listed.Json.EnumerateArray().Select(account => account.Text("id")).ToList();
        (await SendAsync(Hello)).AssertRefused(HttpStatusCode.BadRequest, "Name the accounts");
        two.Api.RefuseNext(Posting, new Answer(422, new { error = "Not now" }));
        var request = new
        {
            action = "post",
            key = "k",
            text = "Hello",
            accounts,
        };
        Assert.Equal("sent failed", Outcomes(await SendAsync(request)));

        var otherText = await SendAsync(request with { text = "Other" });
        otherText.AssertRefused(HttpStatusCode.Conflict, "already sent something else under the key 'k'");
        Assert.Equal("sent-before sent", Outcomes(await SendAsync(request)));
        Assert.Equal("sent-before sent-before", Outcomes(await Api.GetAsync("api/sends/k")));
        Assert.Equal((1, 1, 1), (one.Api.Writes.Count, one.Count, two.Count));
    }

    [Fact]
    public async Task Requests_with_one_key_at_once_or_after_a_new_token_send_once()
    {
        var mastodon = await StartAsync(Imitation);
        var outcomes = (await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => SendAsync(Hello)))).Select(Outcomes);
        Assert.Equal(["sent", .. Enumerable.Repeat("sent-before", 7)], outcomes.Order());

        var sources = await Api.GetAsync("api/sources");
        await Api.PutAsync($"api/sources/{sources.Json[0].Text("id")}", """{"token":"a-new-token"}""");
        Assert.Equal(("sent-before", 1), (Outcomes(await SendAsync(Hello)), mastodon.Api.Writes.Count));

        var logged = Assert.Single(Server.Get<IDocumentStore>().ReadAll<JsonElement>("sends"));
        Assert.DoesNotContain("Hello", logged.GetRawText(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task No_redirect_is_followed_and_a_request_without_a_body_is_not_repeated()
    {
        var mastodon = await StartAsync();
        var elsewhere = await NetworkAsync();
        foreach (var location in (string[])[elsewhere.Url("/api/v1/statuses"), "/api/v1/statuses"])
        {
            mastodon.Api.RefuseNext(Posting, new Answer(307, "") { Location = location });
            Assert.Equal("failed", Outcomes(await SendAsync(Hello)));
        }

        var id = (string)mastodon.Add("me", "Mine")["id"]!;
        mastodon.Api.LoseNextAnswer($"DELETE /api/v1/statuses/{id}", Answer.Cut);
        var delete = new
        {
            action = "delete",
            key = "d",
            accounts = new[] { "mastodon" },
            id,
        };
        Assert.Equal(("unknown", 3), (Outcomes(await SendAsync(delete)), mastodon.Api.Writes.Count));
        Assert.Equal("sent", Outcomes(await SendAsync(delete)));
        Assert.Empty(elsewhere.Site.Requests);
    }

    [Fact]
    public async Task A_server_that_cannot_be_reached_has_certainly_not_taken_it()
    {
        var gone = await StandInApi.StartAsync();
        await FollowAsync(new StandInMastodon(gone).Source(), read: false);
        await gone.DisposeAsync();
        var reply = await SendAsync(Hello);
        reply.AssertRefused(HttpStatusCode.BadGateway, "refused the connection");
        Assert.Equal("failed", Outcomes(reply));
    }

    private async Task<StandInMastodon> StartAsync(string version = "4.5.0")
    {
        var mastodon = new StandInMastodon(await NetworkAsync(), version: version);
        await FollowAsync(mastodon.Source(), read: false);
        return mastodon;
    }
}
