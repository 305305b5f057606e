using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.Tests.Sending;

public sealed class ThreadTests : SendingTest
{
    [Fact]
    public async Task A_thread_joins_the_stored_and_the_networks_and_changes_nothing_and_outlives_the_network()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        mastodon.Add("finch", "Root")["unfollowed"] = true;
        mastodon.Add("wren", "Opened", "101");
        mastodon.Add("finch", "First answer", "102");
        mastodon.Add("lark", "Second answer", "102")["unfollowed"] = true;
        mastodon.Add("wren", "Under the first", "103");
        mastodon.Add("wren", "Sibling", "101");
        mastodon.Add("wren", "Unrelated");
        await FollowAsync(mastodon.Source());
        var before = (await Api.GetAsync("timelines/home/statuses.json")).Text;

        Assert.Equal(
            ["Root", "Opened", "First answer", "Under the first", "Second answer", "Sibling"],
            await ThreadAsync(mastodon.StatusId(102))
        );
        Assert.Equal(before, (await Api.GetAsync("timelines/home/statuses.json")).Text);
        Assert.Empty(mastodon.Api.Writes);

        mastodon.Api.On("GET /api/v1/statuses/103", new Answer(503, new { error = "Down for tea" }));
        var storedOnly = await ThreadAsync(mastodon.StatusId(103));
        Assert.Equal(["Opened", "First answer", "Under the first"], storedOnly.Take(3));

        var failed = await ReadAsync("thread", mastodon.StatusId(103));
        Assert.EndsWith("It said: Down for tea", failed.Json.Text("problem"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Posted_statuses_make_a_thread_across_timelines_even_in_a_circle()
    {
        await Api.PutAsync("api/timelines/other");
        await Api.AddAsync(
            """[{"id":"a","text":"A","created_at":1700000001,"in_reply_to_status_id":"c"},{"id":"b","text":"B","created_at":1700000002,"in_reply_to_status_id":"a"},{"text":"Apart"}]"""
        );
        await Api.AddAsync("""{"id":"c","text":"C","created_at":1700000003,"in_reply_to_status_id":"b"}""", "other");
        Assert.Equal(["A", "B", "C"], await ThreadAsync("b"));
    }
}
