using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.Time.Testing;
using static BusyBirdNet.Tests.GoogleReader.AppClient;

namespace BusyBirdNet.Tests.GoogleReader;

/// <summary>What <c>ot</c> and <c>ts</c> mean, with and without a threshold.</summary>
public sealed class AppArrivalTests : AppTest
{
    private const long Start = 1_800_000_000;

    private readonly FakeTimeProvider clock = new(DateTimeOffset.FromUnixTimeSeconds(Start));

    [Fact]
    public async Task Ot_and_nt_go_by_arrival_whatever_the_dates_and_however_many_have_arrived()
    {
        await Server.RestartAsync(clock: clock);
        var app = Connect();
        int[] sizes = [100, 5_100, 1, 70, 3];
        foreach (var (second, size) in sizes.Index())
        {
            await Api.AddManyAsync(size, prefix: $"at{second}-");
            Pass(seconds: 1);
        }

        for (var second = 0; second <= sizes.Length; second++)
        {
            var size = second < 2 ? 1000 : 30;
            var since = await app.IdsAsync($"ot={Start + second}&n={size}");
            Assert.Equal(sizes[second..].Sum(), since.Distinct().Count());
            Assert.Equal(since.Reverse(), await app.IdsAsync($"ot={Start + second}&n={size}&r=o"));
        }

        Assert.Equal(["Status at2-0"], await app.TitlesAsync($"ot={Start + 2}&nt={Start + 2}"));
    }

    [Fact]
    public async Task An_item_that_was_dated_before_a_sync_and_stored_after_it_comes_with_the_next()
    {
        await Server.RestartAsync(clock: clock);
        var app = Connect();
        await PostAsync("first");
        var first = Store.Load(Entry("first"))!.Value;
        Pass(seconds: 10);
        var nextOt = (await app.GetAsync("stream/items/ids")).Message.Headers.Date!.Value.ToUnixTimeSeconds();

        await Store.AddAsync(
            [first with { Entry = first.Entry with { Utf8Id = [.. "slow"u8] } }],
            reviveDeleted: false
        );
        Pass(seconds: 10);

        Assert.Single(await app.IdsAsync($"ot={nextOt}"));
        Assert.Empty(await app.IdsAsync($"ot={nextOt + 1}"));
    }

    [Fact]
    public async Task Mark_all_leaves_what_is_below_the_threshold_or_later_than_ts_and_counts_as_bulk()
    {
        await Server.RestartAsync(clock: clock);
        var app = Connect(threshold: 1);
        await PostAsync("low");
        await PostAsync("seen", level: 1);
        await PostAsync("read", level: 2);
        var read = await app.IdsAsync("s=user/-/label/Level 2 and up");
        await app.EditAsync("edit-tag", $"{Ids(read)}&a={Read}");
        Pass(seconds: 0.5);
        await PostAsync("same second", level: 1);
        Pass(seconds: 5);
        await PostAsync("later", level: 1);

        await app.EditAsync("mark-all-as-read", $"s={ReadingList}&ts={Start}");
        await app.EditAsync("mark-all-as-read", $"s=user/-/label/home&ts={Start}250000");
        Assert.Equal(["later", "low", "same second"], (await Api.IdsAsync("ack_state=unacked")).Order());
        Assert.True(Entry("seen").Traits.HasFlag(StatusTraits.AckedInBulk));
        Assert.False(Entry("read").Traits.HasFlag(StatusTraits.AckedInBulk));

        var items = await app.ListAsync($"stream/contents?xt={Read}", "items");
        await app.EditAsync("mark-all-as-read", $"s={ReadingList}&ts={items.Max(item => item.Text("timestampUsec"))}");
        Assert.Equal(["low"], await Api.IdsAsync("ack_state=unacked"));
    }

    [Fact]
    public async Task An_item_arrives_when_it_rises_to_the_threshold_also_across_a_restart()
    {
        await Server.RestartAsync(clock: clock);
        var app = Connect(threshold: 1);
        await PostAsync("rises");
        await PostAsync("was there", level: 1);
        Pass(seconds: 10);
        Assert.Equal(["was there"], await app.TitlesAsync(AllUnread));

        Pass(seconds: 10);
        await LearnAsync("rises", shift: 1);
        await LearnAsync("was there", shift: 1);
        await Server.RestartAsync(clock: clock);
        Pass(seconds: 10);

        await app.EditAsync("mark-all-as-read", $"s={ReadingList}&ts={Start + 10}");
        Assert.Equal(["rises"], await Api.IdsAsync("ack_state=unacked"));
        Assert.Equal(["rises"], await app.TitlesAsync($"ot={Start + 10}"));
        Assert.Empty(await app.TitlesAsync($"ot={Start + 21}"));
        Assert.Empty(await Connect().TitlesAsync($"ot={Start + 10}"));
    }

    [Fact]
    public async Task An_item_that_sinks_leaves_the_lists_but_stays_unread_and_keeps_its_star()
    {
        var app = Connect(threshold: 0);
        await PostAsync("sinks");
        var ids = await app.IdsAsync(AllUnread);
        await app.EditAsync("edit-tag", $"{Ids(ids)}&a={Starred}");
        await Store.UpdateAsync(() => [Entry("sinks")], entry => entry with { Level = -1 });

        Assert.Empty(await app.IdsAsync(AllUnread));
        Assert.Empty(await app.IdsAsync($"s={Read}"));
        Assert.Equal(ids, await app.IdsAsync($"s={Starred}"));
        await app.EditAsync("mark-all-as-read", $"s={Starred}");
        Assert.False(Entry("sinks").IsAcked);
        await app.EditAsync("edit-tag", $"{Ids(ids)}&a={Read}&r={Starred}");
        Assert.True(Entry("sinks") is { IsAcked: true, IsStarred: false });
    }

    [Fact]
    public async Task Ids_outlive_a_compaction_and_a_restore_and_a_lost_one_names_no_other_item()
    {
        using var elsewhere = new ScratchFolder();
        await Api.AddManyAsync(63);
        var app = Connect();
        var ids = await app.IdsAsync("n=100");
        (await Api.PostAsync("api/compact")).EnsureSuccess();
        await ServerProcess.RunAsync([
            "backup",
            elsewhere.File("b.zip"),
            "--secrets",
            "--server",
            Server.Address.AbsoluteUri,
        ]);
        await PostAsync("lost");
        var lost = (await app.IdsAsync("n=100")).Except(ids).Single();

        await ServerProcess.RunAsync(["restore", elsewhere.File("b.zip"), "--data", elsewhere.File("data")]);
        await using var restored = await TestServer.StartAsync(prepare: folder =>
        {
            Directory.Delete(folder);
            Directory.Move(elsewhere.File("data"), folder);
        });
        var sameApp = new AppClient(restored, app.Token);
        Assert.Equal(ids, await sameApp.IdsAsync("n=100"));
        await restored.Api.AddAsync("""{ "id": "new" }""");
        Assert.Equal("new", restored.Get<IStatusStore>().Find(Entry("lost").Sequence)?.Id);
        Assert.Empty(await sameApp.ContentsAsync([lost]));
    }

    [Fact]
    public async Task A_page_goes_on_although_its_first_item_is_gone()
    {
        await Api.AddManyAsync(5);
        var app = Connect();
        var continuation = (await app.GetAsync("stream/contents?n=2")).Json.Text("continuation");
        await Api.PostAsync("timelines/home/delete.json", """{ "ids": ["s2"] }""");

        Assert.Equal(
            ["Status s3", "Status s4"],
            TitlesOf(await app.ListAsync($"stream/contents?c={continuation}", "items"))
        );
    }

    private void Pass(double seconds) => clock.Advance(TimeSpan.FromSeconds(seconds));

    private async Task LearnAsync(string id, int shift) =>
        await Store.UpdateAsync(() => [Entry(id)], entry => entry.WithLearned(new LearnedLevel(shift, "a reason")));
}
