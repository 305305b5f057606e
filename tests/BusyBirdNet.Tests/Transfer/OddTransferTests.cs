using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Exchange;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Transfer;

public sealed class OddTransferTests(ImportServer shared) : ImportTest(shared)
{
    private string Home => $"{Server.Address}timelines/home";

    [Theory]
    [InlineData("""{"level":1.5}""", """{"level":1}""")]
    [InlineData("""{"level":"-0.5"}""", """{"level":-1}""")]
    [InlineData("""{"level":"high","x":1.10}""", """{"x":1.10,"level":0}""")]
    [InlineData("""{"level":1e30}""", """{"level":2147483647}""")]
    [InlineData("""{"acked_at":"later","pin":7}""", "{}")]
    [InlineData("""{"starred":1}""", """{"starred":true}""")]
    [InlineData("[]", "")]
    public void An_odd_value_is_mended_and_its_status_is_named(string busybird, string mended)
    {
        var reports = new List<string>();

        var status = StatusRepair.Mend(JsonElement.Parse($$"""{"id":"a","busybird":{{busybird}}}"""), reports.Add);

        Assert.Equal(mended, status!.Value.Field("busybird").ToString());
        Assert.StartsWith("Mended the status 'a'", Assert.Single(reports));
    }

    [Fact]
    public async Task Odd_statuses_are_named_and_stop_no_other()
    {
        var tooDeep = new string('[', 100) + new string(']', 100);
        await using var origin = await StartPerlAsync(
            $$$"""{"id":"a"},{"id":"half","busybird":{"level":1.5}},{"id":"deep","x":{{{tooDeep}}}},{"id":"b"}"""
        );

        var (code, output, errors) = await ServerProcess.RunAsync(["transfer", origin.Url("/timelines/home"), Home]);

        Assert.Equal((0, "4 read, 3 new.\n"), (code, output));
        Assert.Equal(["a", "b", "half"], (await Api.IdsAsync()).Order());
        Assert.Contains("Mended the status 'half': level 1.5 became 1.", errors);
        Assert.Contains("Skipped the status 'deep'", errors);
        Assert.DoesNotContain("kept only", errors);
    }

    [Fact]
    public async Task A_target_that_counts_all_and_keeps_some_is_pointed_out()
    {
        await Api.AddManyAsync(3);
        await using var target = await StartPerlAsync("""{"id":"s0"},{"id":"older"},{"id":"s1"}""");

        var (code, _, errors) = await ServerProcess.RunAsync(["transfer", Home, target.Url("/timelines/home")]);

        Assert.Equal(0, code);
        Assert.Contains("kept only 2 of the 3 statuses", errors);
    }

    [Fact]
    public async Task A_target_that_refuses_everything_ends_the_transfer_and_no_status_is_blamed()
    {
        await Api.AddManyAsync(3);
        await using var target = await StartPerlAsync("", postStatus: 400);

        var (code, _, errors) = await ServerProcess.RunAsync(["transfer", Home, target.Url("/timelines/home")]);

        Assert.Equal(1, code);
        Assert.DoesNotContain("Skipped", errors);
    }

    /// <summary>A server with BusyBird's API alone, which has these unacked statuses whatever is posted.</summary>
    private static async Task<StandInSite> StartPerlAsync(string statuses, int postStatus = 200)
    {
        var site = await StandInSite.StartAsync();
        site.Serve("/timelines/home/updates/unacked_counts.json", """{"unacked_counts":{"total":0}}""");
        site.Serve("/timelines/home/statuses.json", context =>
        {
            if (HttpMethods.IsPost(context.Request.Method))
            {
                context.Response.StatusCode = postStatus;
                return context.Response.WriteAsync("""{"count":3}""");
            }

            var listed = context.Request.Query["ack_state"] == "acked" ? "" : statuses;
            return context.Response.WriteAsync($$"""{"statuses":[{{listed}}]}""");
        });
        return site;
    }
}
