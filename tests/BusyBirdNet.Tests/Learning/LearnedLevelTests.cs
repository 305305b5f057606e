using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Learning;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Tests.Support;
using static BusyBirdNet.Tests.Support.ReadingLife;

namespace BusyBirdNet.Tests.Learning;

/// <summary>How far learning moves levels, and the reader's say over that.</summary>
public sealed class LearnedLevelTests : LearningTest
{
    private Teaching Teaching => Server.Get<Teaching>();

    [Fact]
    public async Task Nothing_moves_until_it_is_turned_on_and_turning_it_off_puts_every_level_back()
    {
        await Api.LikeTidesAsync();
        await Api.PostNewsAsync();
        await Api.PostAsync("given", 2, Tides, new { level = 3 });
        await Api.PostAsync("highest", 1, Tides, new { level = int.MaxValue });
        await Api.InterestAsync();
        var before = await Api.GetAsync("timelines/home/statuses.json?count=1000");
        var levelsBefore = await Api.LevelsAsync();
        Assert.Equal([0, 3, int.MaxValue], levelsBefore.Values.Distinct().Order());

        // Nobody asks here, so the rounds in the background do it.
        await Api.SetLearnAsync(true);
        await Waiting.UntilAsync(() => Entry("tide0").Level + Entry("tide1").Level + Entry("tide2").Level > 0);
        var raised = Enumerable.Range(0, 3).Select(number => $"tide{number}").First(id => Entry(id).Level > 0);
        var shifts = (await Api.LearnedLevelsAsync()).Select(item => item.Value - levelsBefore[item.Key]).ToList();
        Assert.All(shifts, shift => Assert.InRange(shift, -1, 2));
        Assert.InRange(shifts.Count(shift => shift > 0), 7, 14);
        Assert.InRange(shifts.Count(shift => shift < 0), 1, 20);
        Assert.Matches($@"^learned \+[12]: ({string.Join('|', Tides)}), ", Why(raised));

        await Api.DoAsync([raised], "ack");
        await Server.RestartAsync(""" "Timelines": [ { "Name": "home", "Learn": false } ] """);
        await Waiting.UntilAsync(() => Entry(raised).Level == 0);
        await Api.DoAsync([raised], "unack");
        Assert.Equal(before.Text, (await Api.GetAsync("timelines/home/statuses.json?count=1000")).Text);
    }

    [Fact]
    public async Task Reading_what_was_raised_does_not_raise_the_next_tenth()
    {
        var levels = await LearnTidesAsync();
        await Api.DoAsync(levels.Where(item => item.Value > 0).Select(item => item.Key), "opened", "ack");

        var later = await Api.LearnedLevelsAsync();

        Assert.InRange(later.Values.Count(level => level > 0), 0, 2);
    }

    [Fact]
    public async Task A_rule_that_sets_a_level_has_the_last_word_and_one_that_adds_is_added_to()
    {
        await LearnTidesAsync();
        var learned = Entry("tide0").Level;
        var rules = Server.Get<Reruling>();

        await Api.PutAsync("api/rules", """{"rules":[{"when":"level:0","addLevel":5}]}""");
        await rules.ApplyAsync(null);
        Assert.Equal(5 + learned, Entry("tide0").Level);
        Assert.Equal(0, await rules.ApplyAsync(null));

        await Api.PutAsync("api/rules", """{"rules":[{"when":"level:0","setLevel":0}]}""");
        await rules.ApplyAsync(null);
        await Api.PostAsync("later", 30, Tides);
        Assert.Equal([0], (await Api.LearnedLevelsAsync()).Values.Distinct());
    }

    [Fact]
    public async Task A_verdict_moves_its_status_at_once_outlives_a_restart_and_moves_the_like_of_it()
    {
        await LearnTidesAsync();
        var before = await Api.InterestAsync();

        await Teaching.JudgeAsync(Entry("tide0"), Verdict.WronglyRaised);
        await Teaching.JudgeAsync(Entry("tide1"), Verdict.Less);
        await Teaching.JudgeAsync(Entry("cook0"), Verdict.More);
        Assert.Equal((0, -1, 1), (Entry("tide0").Level, Entry("tide1").Level, Entry("cook0").Level));

        await Server.RestartAsync();
        var after = await Api.InterestAsync();
        Assert.Equal((0, -1), (Entry("tide0").Level, Entry("tide1").Level));
        Assert.EndsWith("you asked for more like this", Why("cook0"));
        string[] otherTides = [.. Enumerable.Range(2, 6).Select(number => $"tide{number}")];
        Assert.InRange(otherTides.Average(id => before[id] - after[id]), 0.02, 1);
        Assert.InRange(after.Of("cook") - after.Of("ball"), before.Of("cook") - before.Of("ball") + 0.02, 1);
    }

    [Fact]
    public async Task What_is_struck_out_counts_for_nothing_until_it_is_let_back_in()
    {
        await Api.SetLearnAsync(true);
        var harbour = new { source = new { id = "harbour" } };
        await Api.DoAsync(await Api.PostAsync("opened", 20, Cooking, harbour), "opened", "ack");
        await Api.DoAsync(await Api.PostAsync("passed", 80, Cooking, new { source = new { id = "wire" } }), "ack");
        await Api.PostAsync("new", 1, Cooking, harbour);
        await Api.PostAsync("rest", 20, Cooking, new { source = new { id = "wire" } });
        var liked = (await Api.InterestAsync())["new0"];
        Assert.Contains("you open most of harbour", Why("new0"));

        await Teaching.StrikeAsync("source:harbour", isStruck: true);
        await Teaching.StrikeAsync("source:wire", isStruck: true);
        Assert.DoesNotContain("harbour", Why("new0"));
        Assert.InRange((await Api.InterestAsync())["new0"], 0, liked - 0.2);

        await Teaching.StrikeAsync("source:harbour", isStruck: false);
        Assert.Contains("you open most of harbour", Why("new0"));
    }

    [Fact]
    public async Task Something_unfamiliar_is_raised_now_and_then_and_stays_so()
    {
        await Api.SetLearnAsync(true);
        await Api.LikeTidesAsync();
        await Api.PostAsync("tide", 30, Tides);
        await Api.PostAsync("pawn", 1, Chess);
        await Api.PostAsync("ball", 70, Football);
        await Api.InterestAsync();
        await Api.DoAsync(["tide0"], "star");

        var ids = (await Api.LearnedLevelsAsync()).Keys;

        var picks = ids.Where(id => Why(id).Contains("something new", StringComparison.Ordinal)).ToList();
        Assert.Contains("pawn0", picks);
        Assert.InRange(picks.Count, 1, 3);
    }

    [Fact]
    public void A_long_reason_is_cut_between_characters_to_fit_its_row()
    {
        var level = new LearnedLevel(1, string.Concat(Enumerable.Repeat("𠮷", 100)));

        Assert.Equal(string.Concat(Enumerable.Repeat("𠮷", 63)) + "…", level.Reason);
    }

    private async Task<Dictionary<string, int>> LearnTidesAsync()
    {
        await Api.SetLearnAsync(true);
        await Api.LikeTidesAsync();
        await Api.PostNewsAsync();
        var levels = await Api.LearnedLevelsAsync();
        Assert.InRange(levels["tide0"], 1, 2);
        return levels;
    }
}
