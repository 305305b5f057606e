using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Transfer;

public sealed class TransferTests : ServerTest
{
    private const string Everything = "timelines/home/statuses.json?count=100000&only_statuses=1";
    private const string Odd =
        """{"id":"odd 鳥","Big":12345678901234567890123,"busybird":{"x":[1],"level":-3,"acked_at":"Sat Feb 02 17:38:12 +0900 2013","starred":true,"pin":"red"}}""";

    [Fact]
    public async Task Between_our_own_all_is_kept_no_rule_runs_and_each_side_has_its_token()
    {
        await using var target = await TestServer.StartAsync(
            """  "Password": "correct horse", "Rules": [ { "When": "status", "Drop": true } ]"""
        );
        await Api.AddManyAsync(450, i => i % 3);
        await Api.AddAsync(Odd);
        await Api.PostAsync("timelines/home/ack.json", """{"min_level":2}""");
        await Server.RestartAsync("""  "Password": "correct horse" """);
        var reading = Server.NewToken(Scope.Read, "home");
        var writing = target.NewToken(Scope.Write, "home");
        string[] command =
        [
            "transfer",
            $"http://x:{reading}@{Server.Address.Authority}/timelines/home",
            $"{target.Address}timelines/home/",
        ];

        Assert.StartsWith("At the target: This needs a token", (await ServerProcess.RunAsync(command)).Errors);
        Assert.Equal("451 read, 451 new.", await TransferAsync([.. command, "--to-token", writing]));

        var original = await Api.WithToken(reading).GetAsync(Everything);
        var copy = await target.Api.WithToken(writing).GetAsync(Everything);
        Assert.Equal(original.Text, copy.Text);
        Assert.Equal("0 read, 0 new.", await TransferAsync([.. command, "--to-token", writing]));

        // Asked to, the target's rules do reach them.
        var applied = await target.Api.WithToken(target.NewToken(Scope.Admin)).PostAsync("api/rules/apply");
        Assert.Equal(300, applied.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_interrupted_transfer_goes_on_and_misses_nothing_though_the_origin_is_acked_meanwhile(
        bool documentedApiOnly
    )
    {
        await using var target = await TestServer.StartAsync();
        await Api.AddManyAsync(1100);
        var pages = 0;
        await using var origin = await RelayAsync(Api, documentedApiOnly, async context =>
        {
            // The reader acks from the top, faster than the transfer reads.
            if (context.Request.Query["count"] == "200")
            {
                pages++;
                var ids = Enumerable.Range(0, Math.Min(pages * 250, 900)).Select(i => $"s{i}");
                await Api.PostAsync("timelines/home/ack.json", JsonSerializer.Serialize(new { ids }));
            }

            // The third page fails, which interrupts the transfer.
            return pages != 3 || context.Request.Query["count"] != "200";
        });
        string[] command = ["transfer", origin.Url("/timelines/home"), $"{target.Address}timelines/home"];

        Assert.Equal(1, (await ServerProcess.RunAsync(command)).Code);
        Assert.InRange((await target.Api.IdsAsync("count=9999")).Length, 200, 400);
        var summary = await TransferAsync(command);
        Assert.True(documentedApiOnly || summary == "700 read, 700 new.", summary);
        Assert.Equal((await Api.GetAsync(Everything)).Text, (await target.Api.GetAsync(Everything)).Text);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public async Task Following_brings_later_statuses_and_acks(bool plainOrigin, bool plainTarget)
    {
        await using var target = await TestServer.StartAsync();
        await using var from = await RelayAsync(Api, plainOrigin);
        await using var to = await RelayAsync(target.Api, plainTarget);
        Task UnackedAreAsync(string ids) =>
            Waiting.ForAsync(ids, async () => string.Join(' ', await target.Api.IdsAsync("ack_state=unacked")));
        await Api.AddManyAsync(2);
        using var transfer = new ServerProcess(
            "transfer",
            from.Url("/timelines/home"),
            to.Url("/timelines/home"),
            "--follow"
        );
        Assert.Equal("2 read, 2 new.", await transfer.ReadLineAsync());
        await Api.AddManyAsync(3);
        await UnackedAreAsync("s0 s1 s2");
        await Api.PostAsync("timelines/home/ack.json", """{"ids":"s1"}""");
        await UnackedAreAsync("s0 s2");
    }

    [Fact]
    public async Task Following_our_own_mirrors_unacks_and_stars_and_outlives_a_restart_of_the_origin()
    {
        await using var target = await TestServer.StartAsync();
        async Task MirroredAsync()
        {
            var original = await Api.GetAsync(Everything);
            await Waiting.ForAsync(original.Text, async () => (await target.Api.GetAsync(Everything)).Text);
        }

        await Api.AddAsync(Odd);
        await Api.AddManyAsync(2);
        using var transfer = new ServerProcess(
            "transfer",
            $"{Server.Address}timelines/home",
            $"{target.Address}timelines/home",
            "--follow"
        );
        await MirroredAsync();
        await Api.PostAsync("timelines/home/unack.json", """{"ids":"odd 鳥"}""");
        await Api.PostAsync("timelines/home/unstar.json", """{"ids":"odd 鳥"}""");
        await MirroredAsync();

        await Server.RestartAsync(samePort: true);
        await Api.PostAsync("timelines/home/ack.json", """{"ids":"s0"}""");
        await MirroredAsync();
    }

    [Fact]
    public async Task The_plain_pipe_keeps_everything_too()
    {
        await using var target = await TestServer.StartAsync();
        await Api.AddManyAsync(3);
        await Api.AddAsync(Odd);
        Assert.Equal(4, await target.Api.AddAsync((await Api.GetAsync(Everything)).Text));
        Assert.Equal((await Api.GetAsync(Everything)).Text, (await target.Api.GetAsync(Everything)).Text);
    }

    [Fact]
    public async Task A_target_that_trims_what_it_is_given_is_pointed_out()
    {
        await using var target = await TestServer.StartAsync("""  "Defaults": { "KeepAcked": 2 }""");
        await Api.AddManyAsync(3);
        await Api.PostAsync("timelines/home/ack.json");
        string[] command = ["transfer", $"{Server.Address}timelines/home", $"{target.Address}timelines/home"];
        var transferred = await ServerProcess.RunAsync(command);
        Assert.Contains("keeps only 2 acked", transferred.Errors);
        Assert.Equal(2, (await target.Api.GetAsync("timelines/home/transfer.json")).Json.Field("keepAcked").GetInt32());
    }

    private static async Task<string> TransferAsync(string[] command)
    {
        var (code, output, errors) = await ServerProcess.RunAsync(command);
        Assert.True(code == 0, errors);
        return output.Trim();
    }

    /// <summary>Stands in front of a server, and may offer only the routes that BusyBird documents.</summary>
    /// <param name="before">Runs before each request is passed on. If it returns false, the answer is a 500.</param>
    private static async Task<StandInSite> RelayAsync(
        ApiClient server,
        bool documentedApiOnly,
        Func<HttpContext, Task<bool>>? before = null
    )
    {
        var site = await StandInSite.StartAsync();
        List<string> files = ["statuses.json", "ack.json", "updates/unacked_counts.json"];
        if (!documentedApiOnly)
        {
            files.AddRange(["changes.json", "transfer.json"]);
        }

        foreach (var file in files)
        {
            site.Serve($"/timelines/home/{file}", async context =>
            {
                if (before is not null && !await before(context))
                {
                    context.Response.StatusCode = 500;
                    return;
                }

                var path = $"timelines/home/{file}{context.Request.QueryString}";
                var request = new HttpRequestMessage(new(context.Request.Method), path)
                {
                    Content = new StreamContent(context.Request.Body),
                };
                var reply = await server.SendAsync(request, context.RequestAborted);
                context.Response.StatusCode = (int)reply.Status;
                await context.Response.WriteAsync(reply.Text);
            });
        }

        return site;
    }
}
