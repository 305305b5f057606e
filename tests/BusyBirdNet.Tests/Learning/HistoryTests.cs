using BusyBirdNet.Learning;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Model;
using BusyBirdNet.Tests.Support;
using static BusyBirdNet.Tests.Support.ReadingLife;

namespace BusyBirdNet.Tests.Learning;

public sealed class HistoryTests : LearningTest
{
    [Fact]
    public async Task It_outlives_retention_and_a_backup_gives_the_same_interest_and_levels()
    {
        await Api.PutAsync("api/timelines/home", """{"learn":true,"keepAcked":1}""");
        await Api.DoAsync(await Api.PostAsync("opened", 20, Tides), "opened", "ack");
        await Api.DoAsync(await Api.PostAsync("passed", 60, Football), "ack");
        Assert.Single(await Api.IdsAsync());
        await Api.PostNewsAsync();
        var interest = await Api.InterestAsync();
        Assert.InRange(interest.Of("tide") - interest.Of("ball"), 0.3, 1);

        using var scratch = new ScratchFolder();
        var backup = (await Api.PostAsync("api/backup")).Ok.Message.Content;
        await File.WriteAllBytesAsync(scratch.File("backup.zip"), await backup.ReadAsByteArrayAsync());
        await using var restored = await TestServer.StartAsync(prepare: folder => Restore(scratch, folder));

        Assert.Equal(interest, await restored.Api.InterestAsync());
        Assert.Equal(await Api.LevelsAsync(), await restored.Api.LevelsAsync());
    }

    [Fact]
    public async Task A_long_history_is_sampled_stands_for_the_whole_and_is_the_same_after_a_restart()
    {
        const int Passed = 2 * ReadingHistory.MaxPassedOver;
        await Api.SetLearnAsync(true);
        await Api.DoAsync(await Api.PostAsync("starred", 10, Tides), "star", "ack");
        await Api.DoAsync(await Api.PostAsync("passed", Passed, Football), "ack");
        await Api.InterestAsync();
        var examples = Server.Get<Trainer>().Examples();
        Assert.Equal(10 + ReadingHistory.MaxPassedOver, examples.Count);
        Assert.InRange(examples.Sum(weighted => weighted.Weight), Passed * 0.95, Passed * 1.05);

        await Server.RestartAsync();
        await Api.InterestAsync();

        Assert.Equal(0, Server.Get<ReadingHistory>().Version);
        Assert.Equal(examples.Count, Server.Get<Trainer>().Examples().Count);
    }

    [Fact]
    public async Task Its_quality_is_measured_only_on_what_was_scored_before_it_was_learned_from()
    {
        RankingQuality? Measure() =>
            RankingQuality.Of(Server.Get<Trainer>().Examples().Select(weighted => weighted.Example));

        await Api.LikeTidesAsync();
        await Api.SetLearnAsync(true);
        await Api.InterestAsync();
        Assert.Null(Measure());

        // The reader's taste turns around, which a score that was taken afterwards would hide.
        var starred = await Api.PostAsync("ball", 6, Football);
        var passed = await Api.PostAsync("tide", 7, Tides);
        await Api.DoAsync(starred, "star");
        await Api.DoAsync(passed, "ack");
        await Api.InterestAsync();

        Assert.Equal(new RankingQuality(Auc: 0, OfInterest: 6, PassedOver: 7), Measure());
    }

    [Fact]
    public async Task Deleting_a_timeline_forgets_what_it_taught()
    {
        await Api.SetLearnAsync(true);
        await Api.SetLearnAsync(true, "other");
        await Api.LikeTidesAsync();
        await Api.InterestAsync();

        await Api.DeleteAsync("api/timelines/home");
        await Api.InterestAsync("other");
        await Server.RestartAsync();

        Assert.Empty(Server.Get<ReadingHistory>().Weigh());
    }

    private static void Restore(ScratchFolder scratch, string folder) =>
        BusyBirdNet.Backups.BackupArchive.Restore(scratch.File("backup.zip"), folder);
}
