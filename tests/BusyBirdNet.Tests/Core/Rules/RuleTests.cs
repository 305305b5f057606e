using System.Net;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources;

namespace BusyBirdNet.Tests.Core.Rules;

public sealed class RuleTests : ServerTest
{
    [Fact]
    public async Task Global_rules_run_first_and_the_files_before_stored_ones_and_the_level_explains_itself()
    {
        await using var site = await StandInSite.StartAsync();
        await Server.RestartAsync(
            """
            "Rules": [ { "When": "news", "AddLevel": 10 } ],
            "Timelines": [ { "Name": "home", "Rules": [ { "Name": "mentions", "When": "level:>=20", "SetLevel": 2 }, { "When": "tag:ad OR \"sponsored post\"", "Drop": true } ] } ]
            """
        );
        await Api.PutAsync("api/rules", """{"rules":[{"name":"ten more","when":"level:11","addLevel":10}]}""");
        await Api.PutAsync(
            "api/timelines/home",
            """{"rules":[{"when":"news","addLevel":-1,"star":true},{"when":"dull","ack":true}]}"""
        );
        var feed = site.Serve("/feed", StandInSite.Rss("news"));
        var source = await Api.PostAsync(
            "api/timelines/home/sources",
            $$"""{"url":"{{feed}}","level":1,"paused":true}"""
        );
        await Api.PostAsync($"api/sources/{source.Json.Text("id")}/refresh");
        var added = await Api.AddAsync("""[{"text":"A Sponsored Post"},{"text":"#ad"},{"id":"d","text":"dull"}]""");
        Assert.Equal(1, added);

        await Server.RestartAsync();
        Assert.Equal(["d"], await Api.IdsAsync("ack_state=acked"));
        var entry = Assert.Single(Entries("home"), entry => !entry.IsAcked);
        Assert.Equal(
            (1, true, "source +1, rule 'news' +10, rule 'ten more' +10, rule 'mentions' set 2, rule 'news' -1"),
            (entry.Level, entry.IsStarred, Ruling.Explain(entry))
        );
        Assert.Equal(2, (await Api.GetAsync("api/timelines/home/rules")).Json.Field("rules").GetArrayLength());
    }

    [Fact]
    public async Task A_copy_meets_its_new_timelines_rules_and_no_loop_doubles_or_loses_it()
    {
        await Server.RestartAsync(
            """
            "Rules": [ { "When": "round", "AddLevel": 1 } ],
            "Timelines": [ { "Name": "home", "Rules": [ { "When": "round OR move", "CopyTo": "b" }, { "When": "move", "Drop": true } ] },
                           { "Name": "b", "Rules": [ { "When": "round", "AddLevel": 1, "CopyTo": "c" }, { "When": "move", "CopyTo": "home", "Drop": true } ] },
                           { "Name": "c", "Rules": [ { "When": "round", "CopyTo": "home" }, { "When": "round", "CopyTo": "c" } ] } ]
            """
        );
        Assert.Equal(1, await Api.AddAsync("""[{"text":"round"},{"id":"m","text":"move"}]"""));
        var id = Assert.Single(Entries("home")).Id;
        string[] timelines = ["home", "b", "c"];
        Assert.Equal(
            [(id, 1), ("m", 0), (id, 2), (id, 2)],
            timelines.SelectMany(Entries).Select(entry => (entry.Id, entry.Level))
        );
        Assert.Equal("copied here at 1, rule 'round' +1", Ruling.Explain(Entries("b")[1]));
    }

    [Fact]
    public async Task A_move_to_a_timeline_that_is_gone_drops_nothing_and_says_so()
    {
        var tooEarly = await Api.PutAsync("api/timelines/home/rules", """{"rules":[{"when":"x","copyTo":"b"}]}""");
        tooEarly.AssertRefused(HttpStatusCode.BadRequest, "no such timeline");
        await Api.PutAsync("api/timelines/b");
        await Api.PutAsync("api/timelines/home/rules", """{"rules":[{"when":"x","copyTo":"b","drop":true}]}""");
        await Api.DeleteAsync("api/timelines/b");
        Assert.Equal(1, await Api.AddAsync("""{"text":"x"}"""));
        Assert.Contains("no timeline named 'b'", (await Api.GetAsync("api/timelines/home/rules")).Text);
    }

    [Fact]
    public async Task App_nets_Filter_shows_or_blocks_what_matches_any_of_its_lists()
    {
        const string Lists =
            """  "id":"1","name":"On the go","user_ids":["1","2"],"hashtags":["sf"],"link_domains":["app.net"],"mention_user_ids":["1"]""";
        const string Posts = """
            [{"id":"user","user":{"id":2}},{"id":"tag","entities":{"hashtags":[{"name":"SF"}]}},{"id":"link","text":"https://alpha.app.net/x"},
             {"id":"mention","entities":{"mentions":[{"name":"x","id":"1"}]}},{"id":"none","user":{"id":"3"},"text":"#sfo https://snapp.net/ @1"}]
            """;
        foreach (var (type, expected) in ((string, string)[])[("show", "link mention tag user"), ("block", "none")])
        {
            var created = await Api.PutAsync(
                $"api/timelines/{type}",
                $$"""{"filters":[{"type":"{{type}}",{{Lists}}}]}"""
            );
            Assert.Equal(HttpStatusCode.OK, created.Status);
            await Api.AddAsync(Posts, type);
            Assert.Equal(expected, string.Join(' ', (await Api.IdsAsync(timeline: type)).Order()));
        }
    }

    [Fact]
    public async Task Applying_reaches_the_unacked_only_wakes_the_counts_and_changes_nothing_the_second_time()
    {
        await Api.PutAsync("api/timelines/b");
        await Api.AddManyAsync(6, _ => 1);
        await Api.PostAsync("timelines/home/ack.json", """{"ids":"s3"}""");
        await Api.PutAsync(
            "api/timelines/home/rules",
            """
            {"rules":[{"when":"is:starred","addLevel":5},{"when":"from:author0","addLevel":1},{"when":"s1","star":true,"copyTo":"b"},{"when":"s2","drop":true}]}
            """
        );
        var poll = Api.GetAsync("timelines/home/updates/unacked_counts.json?2=0");
        var applied = await Api.PostAsync("api/timelines/home/rules/apply");
        var appliedAgain = await Api.PostAsync("api/rules/apply");
        Assert.Equal((4, 0), (applied.Count, appliedAgain.Count));
        Assert.Equal("""{"total":4,"6":1,"2":1,"1":2}""", (await poll).Json.Field("unacked_counts").GetRawText());
        Assert.Equal((6, 1), (Entries("home").Count, Entries("b").Count));

        await Api.PutAsync("api/timelines/home/rules", """{"rules":[]}""");
        await Api.PostAsync("api/rules/apply");
        Assert.All(Entries("home"), entry => Assert.Equal(1, entry.Level));
    }

    [Theory]
    [InlineData(
        """  "Rules": [{ "When": "a (b", "Drop": true }]""",
        "BusyBird.Rules[0].When: the query has an error at character 3"
    )]
    [InlineData("""  "Rules": [{ "When": "a" }]""", "the rule does nothing")]
    [InlineData(
        """  "Timelines": [{ "Name": "a", "Rules": [{ "When": "a", "Level": 1 }] }]""",
        "BusyBird.Timelines[0].Rules[0].Level"
    )]
    [InlineData(
        """  "Timelines": [{ "Name": "a", "Filters": [{ "type": "block", "hashtag": [] }] }]""",
        "Filters[0].hashtag; did you mean Hashtags?"
    )]
    [InlineData("""  "Timelines": [{ "Name": "a", "Filters": [{ "type": "show" }] }]""", "would drop every status")]
    [InlineData(
        """  "Timelines": [{ "Name": "a", "Filters": ["missing.js"] }]""",
        "missing.js, named under Filters, does not exist"
    )]
    public async Task A_bad_rule_stops_the_start(string settings, string expected)
    {
        var refusal = await Assert.ThrowsAsync<RefusedException>(() => Server.RestartAsync(settings));
        Assert.Contains(expected, refusal.Message);
    }

    [Fact]
    public async Task The_API_searches_with_q_and_pages_as_without_it()
    {
        await Api.AddManyAsync(12, i => i % 2);
        await Api.PostAsync("timelines/home/ack.json", """{"ids":"s3"}""");
        Assert.Equal(["s0", "s6", "s9", "s3"], await Api.IdsAsync("q=status+from:author0"));
        Assert.Equal(["s6", "s9"], await Api.IdsAsync("q=from:author0&max_id=s6&count=2"));
        Assert.Equal(["s9"], await Api.IdsAsync("q=from:author0&min_level=1&ack_state=unacked"));
        Assert.Contains("Status s11", (await Api.GetAsync("timelines/home/statuses.html?q=s11")).Text);

        var badQuery = await Api.GetAsync("timelines/home/statuses.json?q=(a");
        badQuery.AssertRefused(HttpStatusCode.BadRequest, "character 1");
    }

    private IReadOnlyList<StatusEntry> Entries(string timeline) =>
        Server.Get<IStatusStore>().List(new StatusQuery(Server.Get<TimelineCatalog>().Find(timeline)!.Id), 100);
}
