using BusyBirdNet.Core.Queries;
using BusyBirdNet.Dashboard.Shell;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Dashboard;

public sealed class SavedViewCountsTests : ServerTest
{
    [Fact]
    public async Task A_view_counts_its_unread_matches_up_to_a_cap_and_follows_acks()
    {
        await Api.PutAsync("api/timelines/other");
        await Api.AddManyAsync(1_010, level: i => i < 1_005 ? 1 : 0);
        await Api.AddManyAsync(3, level: _ => 1, timeline: "other");
        var views = Server.Get<SavedViews>();
        await views.SaveAsync("Everywhere", "level:1", timelineId: null);
        await views.SaveAsync("At home", "level:0", timelineId: 1);
        await Waiting.ForAsync("999+ | 5", ReadCountsAsync);

        await Api.PostAsync("timelines/home/ack.json");

        await Waiting.ForAsync("3 | ", ReadCountsAsync);
        Assert.Matches("Everywhere</bdi><span[^>]*>3<", (await Api.GetAsync("rules")).Text);
    }

    private Task<string> ReadCountsAsync()
    {
        var counts = Server.Get<SavedViewCounts>();
        var shown = counts
            .Views.OrderBy(view => view.TimelineId)
            .Select(view => SidebarState.Of(view, counts.Unread(view)));
        return Task.FromResult(string.Join(" | ", shown.Select(state => state.Count)));
    }
}
