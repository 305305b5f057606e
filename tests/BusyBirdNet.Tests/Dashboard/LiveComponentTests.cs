using Bunit;
using BusyBirdNet.Dashboard.Reading;

namespace BusyBirdNet.Tests.Dashboard;

public sealed class LiveComponentTests : ComponentTest
{
    [Fact]
    public async Task The_threshold_shows_counts_and_minutes_and_keeps_a_level_that_runs_out()
    {
        await Api.AddManyAsync(2, _ => -1);
        var longText = string.Concat(Enumerable.Repeat("word ", 1300));
        await Api.AddAsync($$$"""{"id":"long","text":"{{{longText}}}","busybird":{"level":2}}""");
        var control = Context.Render<ThresholdControl>(with => with.Add(it => it.ViewKey, "1"));
        await ShowsAsync(
            control,
            ".bb-step",
            "Level -1 2 unread <1 min | Level 0 0 unread 0 min | Level 2 1 unread 5 min"
        );
        await ShowsAsync(control, ".bb-threshold-sum", "Level 0 and up: 1 unread, 5 min");

        await Api.PostAsync("timelines/home/ack.json", """{"ids":"long"}""");
        await control.InvokeAsync(() => control.Instance.SetThreshold(-1));
        await ShowsAsync(control, ".bb-step[data-shown] b", "2 unread | 0 unread | 0 unread");
        Assert.Equal("-1", control.Find("[aria-pressed=true]").GetAttribute("data-level"));
    }

    [Fact]
    public async Task The_side_panel_counts_the_unacked_by_author_across_timelines()
    {
        await Api.PutAsync("api/timelines/other");
        await Api.AddManyAsync(4, i => i / 3);
        var panel = Context.Render<UnackedPanel>(with => with.Add(it => it.ViewKey, "all"));
        await Api.AddManyAsync(1, timeline: "other");
        await Api.PostAsync("timelines/home/ack.json", """{"ids":"s1"}""");
        await ShowsAsync(panel, "li", "author0 3 | author2 1");
    }

    [Fact]
    public async Task The_end_of_Today_shows_first_steps_and_then_what_is_left()
    {
        var end = Context.Render<TodayEnd>(with => with.Add(it => it.Minutes, 5));
        Assert.Contains("'http://localhost/timelines/home/statuses.json'", end.Find("code").TextContent);
        await Api.AddManyAsync(25);
        await ShowsAsync(end, ".bb-left a, code", "home 25");
        await Api.GetAsync("api/today?minutes=5");
        await ShowsAsync(end, ".bb-left a, code", "home 7");
    }

    [Fact]
    public async Task The_end_of_a_list_offers_the_next_timeline_with_something_unread()
    {
        await Api.PutAsync("api/timelines/other");
        var end = Context.Render<ListEnd>(with => with.Add(it => it.ViewKey, "1"));
        await ShowsAsync(end, "h2", "Nothing here yet");
        await Api.AddManyAsync(1);
        await Api.AddManyAsync(2, timeline: "other");
        await ShowsAsync(end, "p", "That is all. | Next: other (2)");
    }
}
