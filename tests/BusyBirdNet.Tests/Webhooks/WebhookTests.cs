using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json;
using Bunit;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Tests.Dashboard;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Webhooks;

public sealed class WebhookTests : ComponentTest
{
    private const string Route = "api/timelines/home/webhook";

    private readonly ConcurrentQueue<string> taken = new();

    [Fact]
    public async Task Arrivals_from_the_level_up_are_sent_once_through_failures_and_a_restart_and_the_address_stays_secret()
    {
        await using var site = await StandInSite.StartAsync();
        await Api.AddManyAsync(1, _ => 5, "before");
        var set = await Api.PutAsync(Route, $$"""{"url":"{{site.Fail("/hush", 503)}}","minLevel":2,"token":"hush2"}""");
        await Api.AddManyAsync(4, i => i);
        await Waiting.ForAsync(true, async () =>
            (await Api.GetAsync(Route)).Json.Text("lastError")?.Contains("503; the call will be tried again") == true
        );
        await Waiting.UntilAsync(() => site.Requests.Count >= 2);

        await Server.RestartAsync();
        Accept(site, "/hush");
        await Waiting.UntilAsync(() => !taken.IsEmpty);
        await Api.AddManyAsync(1, _ => 2, "last");
        await Waiting.ForAsync("s2 s3 last0", () => Task.FromResult(DeliveredIds()));
        Assert.Equal("Bearer hush2", site.Requests[^1].Headers["Authorization"]);

        var shown = await Api.GetAsync(Route);
        var settingsPage = await Api.GetAsync("timelines/home/settings");
        Assert.DoesNotContain("hush", set.Ok.Text + shown.Text + settingsPage.Text);
    }

    [Fact]
    public async Task As_text_a_status_is_a_line_with_safe_headers_and_a_flood_is_one_call()
    {
        await using var site = await StandInSite.StartAsync();
        var url = Accept(site, "/topic");
        await Server.RestartAsync(
            $$"""  "Timelines": [ { "Name": "home", "Webhook": { "Url": "{{url}}", "Format": "text" } } ]"""
        );
        await Api.AddAsync(
            """{"text":"Fire","user":{"screen_name":"鳥\r\nX-Evil: 1"},"busybird":{"level":1,"status_permalink":"https://a.example/1"}}"""
        );
        await Waiting.UntilAsync(() => taken.Count == 1);
        var headers = site.Requests[0].Headers;
        var title = Convert.ToBase64String(Encoding.UTF8.GetBytes("home: 鳥  X-Evil: 1"));
        Assert.Equal(($"=?UTF-8?B?{title}?=", "https://a.example/1"), (headers["Title"], headers["Click"]));

        await Api.AddManyAsync(30, i => i == 7 ? 3 : 1);
        await Waiting.UntilAsync(() => taken.Count == 2);
        Assert.Equal(["Fire", "Status s7\n…and 29 more"], taken);
        (await Api.DeleteAsync(Route)).AssertRefused(HttpStatusCode.Conflict, "configuration file");
    }

    [Fact]
    public async Task The_form_sets_and_removes_one_and_a_call_that_is_refused_for_good_holds_up_no_other()
    {
        await using var site = await StandInSite.StartAsync();
        var form = Context.Render<WebhookForm>(with => with.Add(it => it.TimelineId, 1));
        await TypeAsync(form, "Webhook address", site.Fail("/hook", 400));
        await SubmitAsync(form);
        await Api.AddManyAsync(1, _ => 1, "refused");
        await form.WaitForAssertionAsync(
            () => Assert.Contains("400; the call was given up", form.Find(".bb-problem").TextContent),
            Waiting.Deadline
        );

        Accept(site, "/hook");
        await Api.AddManyAsync(1, _ => 1);
        await ShowsAsync(form, ".bb-problem", "");
        Assert.DoesNotContain("refused0", Assert.Single(taken));

        await Api.AddManyAsync(1, prefix: "passedOver");
        await TypeAsync(form, "From level", "0");
        await SubmitAsync(form);
        await Api.AddManyAsync(1, prefix: "low");
        await Waiting.UntilAsync(() => taken.Count >= 2);
        Assert.Equal("low0", Assert.Single(JsonElement.Parse(taken.Last()).Items("statuses")).Text("id"));
        await PressAsync(form, "Remove it");
        (await Api.GetAsync(Route)).AssertRefused(HttpStatusCode.NotFound, "no webhook");
    }

    private string DeliveredIds()
    {
        var statuses = taken.SelectMany(call => JsonElement.Parse(call).Items("statuses"));
        return string.Join(' ', statuses.Select(status => status.Text("id")));
    }

    private string Accept(StandInSite site, string path) =>
        site.Serve(path, async context => taken.Enqueue(await new StreamReader(context.Request.Body).ReadToEndAsync()));
}
