using System.Text.Json;
using BusyBirdNet.Learning;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Learning;

/// <summary>The levels that need no history.</summary>
public sealed class FirstDayTests : LearningTest
{
    [Fact]
    public async Task A_quiet_source_a_story_of_several_sources_and_a_mention_rise_and_say_why()
    {
        await Api.SetLearnAsync(true);
        await Server.Get<Teaching>().SetNamesAsync("@me");
        await AddArticlesAsync("Wire", count: 120, hoursApart: 0.4);
        await AddArticlesAsync("Owl Post", count: 3, hoursApart: 24 * 14);
        await Api.AddAsync(
            """
            [{"id":"shared","text":"Look https://news.example/Wire/7","user":{"screen_name":"wren"}},
             {"id":"mention","text":"Hello @me","user":{"screen_name":"finch"}},
             {"id":"reply","text":"Yes","in_reply_to_screen_name":"me","user":{"screen_name":"finch"}},
             {"id":"own","text":"And @me again","user":{"screen_name":"me"}}]
            """
        );

        var levels = await Api.LearnedLevelsAsync();

        Assert.Equal("learned +1: Owl Post posts rarely", Why("Owl Post0"));
        Assert.Equal("learned +1: 2 sources carry this story", Why("Wire7"));
        Assert.StartsWith("learned +2: it mentions or answers you", Why("mention"));
        Assert.StartsWith("learned +2: it mentions or answers you", Why("reply"));
        Assert.DoesNotContain("mentions", Why("own"));
        Assert.Equal(["Wire7"], levels.Where(item => item.Key[0] == 'W' && item.Value != 0).Select(item => item.Key));
    }

    [Fact]
    public async Task Where_nearly_every_story_has_several_sources_still_only_a_tenth_rise()
    {
        await Api.SetLearnAsync(true);
        await AddArticlesAsync("Wire", count: 100, hoursApart: 0.4);
        await AddArticlesAsync("Copy", count: 100, hoursApart: 0.4, linksOf: "Wire");
        await AddArticlesAsync("Third", count: 30, hoursApart: 0.4, linksOf: "Wire");

        var levels = await Api.LearnedLevelsAsync();

        Assert.InRange(levels.Values.Count(level => level > 0), 15, 30);
        Assert.All(Enumerable.Range(0, 100), number => Assert.Equal(levels[$"Wire{number}"], levels[$"Copy{number}"]));
    }

    [Fact]
    public async Task Sources_that_are_alike_all_stay_where_they_are()
    {
        await Api.SetLearnAsync(true);
        await AddArticlesAsync("One", count: 40, hoursApart: 1);
        await AddArticlesAsync("Two", count: 30, hoursApart: 2);

        Assert.Equal([0], (await Api.LearnedLevelsAsync()).Values.Distinct());
    }

    private Task<int> AddArticlesAsync(string source, int count, double hoursApart, string? linksOf = null)
    {
        var articles = Enumerable
            .Range(0, count)
            .Select(number => new
            {
                id = $"{source}{number}",
                created_at = DateTimeOffset.UtcNow.AddHours(-number * hoursApart).ToUnixTimeSeconds(),
                user = new { screen_name = source },
                busybird = new
                {
                    title = $"Item {number}",
                    status_permalink = $"https://news.example/{Uri.EscapeDataString(linksOf ?? source)}/{number}",
                    source = new { id = source },
                },
            });
        return Api.AddAsync(JsonSerializer.Serialize(articles));
    }
}
