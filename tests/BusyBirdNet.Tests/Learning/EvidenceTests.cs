using System.Text.Json;
using BusyBirdNet.Tests.Support;
using static BusyBirdNet.Tests.Support.ReadingLife;

namespace BusyBirdNet.Tests.Learning;

/// <summary>What learning takes as evidence, and how much.</summary>
public sealed class EvidenceTests : LearningTest
{
    [Fact]
    public async Task A_star_counts_most_then_an_opening_and_reading_past_counts_more_against_than_marking_in_bulk()
    {
        await Api.SetLearnAsync(true);
        await Api.DoAsync(await Api.PostAsync("a", 10, Tides), "star", "ack");
        await Api.DoAsync(await Api.PostAsync("b", 10, Chess), "opened", "ack");
        await Api.DoAsync(await Api.PostAsync("c", 30, Football), "ack");
        await Api.PostAsync("d", 30, Cooking);
        await Api.PostAsync("timelines/home/ack.json");
        await Api.PostNewsAsync();
        await Api.PostAsync("pawn", 8, Chess);

        var interest = await Api.InterestAsync();

        Assert.Equal(108, interest.Count);
        string[] byInterest = ["tide", "pawn", "cook", "ball"];
        Assert.Equal(byInterest, byInterest.OrderByDescending(interest.Of));
    }

    [Theory]
    [InlineData("""{"text":"今日はNAMEについて話します"}""", "渡り鳥", "株式市場")]
    [InlineData("""{"text":"Hello","user":{"screen_name":"NAME"}}""", "wren", "finch")]
    [InlineData("""{"text":"Hello","busybird":{"source":{"id":"NAME"}}}""", "one", "two")]
    [InlineData("""{"text":"Hello","busybird":{"tags":["NAME"]}}""", "owls", "gulls")]
    [InlineData("""{"text":"Hello https://www.NAME.example/","user":{"screen_name":"x"}}""", "harbour", "market")]
    public async Task It_learns_from_words_without_spaces_authors_sources_tags_and_domains(
        string template,
        string liked,
        string passed
    )
    {
        async Task<string[]> PostAsync(string prefix, string name, int count)
        {
            var ids = Enumerable.Range(0, count).Select(number => $"{prefix}{number}").ToArray();
            var statuses = ids.Select(id => $$"""{"id":"{{id}}",{{template[1..].Replace("NAME", name)}}""");
            await Api.AddAsync(string.Concat(statuses));
            return ids;
        }

        await Api.SetLearnAsync(true);
        await Api.DoAsync(await PostAsync("a", liked, 6), "star", "ack");
        await Api.DoAsync(await PostAsync("b", passed, 6), "ack");
        await PostAsync("liked", liked, 1);
        await PostAsync("passed", passed, 1);

        var interest = await Api.InterestAsync();

        Assert.InRange(interest["liked0"] - interest["passed0"], 0.1, 1);
    }

    [Fact]
    public async Task Stars_that_were_imported_count_by_themselves_and_old_ones_count_less()
    {
        static object StarredDaysAgo(int days) =>
            new { starred = true, acked_at = DateTimeOffset.UtcNow.AddDays(-days).ToUnixTimeSeconds() };

        await Api.PostAsync("old", 20, Chess, StarredDaysAgo(900));
        await Api.PostAsync("recent", 10, Tides, StarredDaysAgo(400));
        await Api.PostNewsAsync();
        await Api.PostAsync("pawn", 8, Chess);
        await Api.SetLearnAsync(true);

        var interest = await Api.InterestAsync();

        string[] byInterest = ["tide", "pawn", "ball"];
        Assert.Equal(byInterest, byInterest.OrderByDescending(interest.Of));
        Assert.InRange(Entry("tide0").Level, 1, 2);
    }

    [Fact]
    public async Task What_is_undone_is_unlearned_and_a_timeline_that_does_not_learn_teaches_nothing()
    {
        await Api.SetLearnAsync(true);
        await Api.PutAsync("api/timelines/other");
        await Api.PostAsync("elsewhere", 10, Cooking, new { starred = true }, timeline: "other");
        var starred = await Api.PostAsync("a", 10, Tides);
        await Api.PostNewsAsync();
        await Api.DoAsync(starred, "star", "ack");
        Assert.InRange((await Api.InterestAsync()).Of("tide"), 0.6, 1);

        await Api.DoAsync(starred, "unstar", "unack");

        Assert.Equal([0.5], (await Api.InterestAsync()).Values.Distinct());
        Assert.Equal([0], (await Api.LevelsAsync()).Values.Distinct());
        Assert.Equal(10, (await Api.InterestAsync("other")).Count);
    }

    [Fact]
    public async Task The_rest_of_an_opened_story_was_not_passed_over()
    {
        await Api.SetLearnAsync(true);
        var posts = "ab".Select(name => new
        {
            id = $"{name}",
            text = "Tides https://news.example/tides",
            user = new { screen_name = $"{name}" },
        });
        await Api.AddAsync(JsonSerializer.Serialize(posts));
        await Api.DoAsync(["a"], "opened");
        await Api.DoAsync(["a", "b"], "ack");
        await Api.InterestAsync();

        var example = Assert.Single(Server.Get<BusyBirdNet.Learning.Trainer>().Examples()).Example;
        Assert.Equal((Entry("a").Sequence, true), (example.Sequence, example.ShowsInterest));
    }
}
