using System.Net;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Api;

public sealed class StatusChangeRouteTests : ServerTest
{
    private const string Everything = """{"ids":["s0","s1","s2","s3",7]}""";

    [Fact]
    public async Task The_body_says_what_is_acked()
    {
        await Api.AddManyAsync(4, i => i % 2);
        await Api.AddAsync("""{"id":7,"created_at":100000}""");
        (string Body, string Left)[] cases =
        [
            ("", ""),
            ("{}", ""),
            ("""{"ids":null,"max_id":null,"comment":"x"}""", ""),
            ("""{"ids":[]}""", "s0 s1 s2 s3 7"),
            ("""{"ids":"s1"}""", "s0 s2 s3 7"),
            ("""{"ids":[7,"7","nobody"]}""", "s0 s1 s2 s3"),
            ("""{"max_id":"s2"}""", "s0 s1"),
            ("""{"max_id":"nobody"}""", "s0 s1 s2 s3 7"),
            ("""{"max_id":"s3","ids":["s0","s3"]}""", "s1 s2"),
            ("""{"min_level":1}""", "s0 s2 7"),
            ("""{"min_level":"1","max_id":"s2","ids":["s0"]}""", "s0 s1 s2 7"),
        ];
        foreach (var (body, left) in cases)
        {
            var acked = (await PostAsync("ack", body)).Count;
            Assert.Equal(left, string.Join(' ', await Api.IdsAsync("ack_state=unacked")));
            Assert.Equal(5 - left.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length, acked);
            Assert.Equal(acked, (await PostAsync("unack", Everything)).Count);
        }
    }

    [Fact]
    public async Task A_mistaken_request_changes_nothing()
    {
        await Api.AddManyAsync(2);
        (string Route, string Body, string Cause)[] cases =
        [
            ("ack", """{"ids":[null]}""", "Each of ids"),
            ("ack", """{"ids":["s0",{}]}""", "Each of ids"),
            ("ack", """{"max_id":[]}""", "max_id"),
            ("ack", """{"min_level":"x"}""", "min_level"),
            ("ack", """["s0"]""", "must be a JSON object"),
            ("ack", "ids=s0", "not valid JSON"),
            ("ack", """{"id":"s0"}""", "did you mean ids?"),
            ("ack", """{"maxId":"s1"}""", "did you mean max_id?"),
            ("ack", """{"minLevel":1}""", "did you mean min_level?"),
            ("delete", "", "ids is required"),
            ("unack", "{}", "ids is required"),
            ("pin", """{"ids":"s0","color":"mauve"}""", "color must be one of"),
        ];
        foreach (var (route, body, cause) in cases)
        {
            (await PostAsync(route, body)).AssertRefused(HttpStatusCode.BadRequest, cause);
        }

        var inQuery = await Api.PostAsync("timelines/home/ack.json?min_level=2");
        inQuery.AssertRefused(HttpStatusCode.BadRequest, "belongs in the JSON body");
        Assert.Equal(["s0", "s1"], await Api.IdsAsync("ack_state=unacked"));
    }

    [Fact]
    public async Task Retention_spares_the_unacked_starred_and_pinned_and_a_trimmed_id_stays_away()
    {
        await Api.AddManyAsync(6);
        await Api.PutAsync("api/timelines/home", """{"keepAcked":1}""");
        Assert.Equal(1, (await PostAsync("star", """{"ids":"s4"}""")).Count);
        Assert.Equal(1, (await PostAsync("pin", """{"ids":["s5"],"color":"green"}""")).Count);
        await PostAsync("ack", """{"max_id":"s1"}""");
        await Server.RestartAsync();
        Assert.Equal(0, await Api.AddManyAsync(6));
        Assert.Equal(["s0", "s1", "s4", "s5"], await Api.IdsAsync());

        var unstarred = await PostAsync("unstar", """{"ids":["s4","s5"]}""");
        var unpinned = await PostAsync("unpin", """{"ids":["s4","s5"]}""");
        Assert.Equal((1, 1), (unstarred.Count, unpinned.Count));
        await Server.RestartAsync();
        Assert.Equal(["s0", "s1"], await Api.IdsAsync());
    }

    [Fact]
    public async Task A_deleted_status_can_be_posted_again()
    {
        await Api.AddManyAsync(2);
        Assert.Equal(1, (await PostAsync("delete", """{"ids":["s0","s0","nobody"]}""")).Count);
        Assert.Equal(["s1"], await Api.IdsAsync());
        Assert.Equal(1, await Api.AddManyAsync(2));
    }

    private Task<Reply> PostAsync(string route, string body) => Api.PostAsync($"timelines/home/{route}.json", body);
}
