using System.Net;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Core.Timelines;

public sealed class RenamingTests : ServerTest
{
    private const string MoveToB = """{"rules":[{"when":"x","copyTo":"b","drop":true}]}""";

    [Theory]
    [InlineData("api/rules")]
    [InlineData("api/timelines/home/rules")]
    public async Task A_stored_rule_follows_its_target_through_renames_and_a_restart(string rules)
    {
        await Api.PutAsync("api/timelines/b");
        await Api.PutAsync(rules, MoveToB);

        await RenameAsync("b", "c");
        await Api.PutAsync("api/timelines/b");
        await Api.AddAsync("""{"id":"1","text":"x"}""");
        await RenameAsync("c", "d");
        await Server.RestartAsync();
        await Api.AddAsync("""{"id":"2","text":"x"}""");

        Assert.Equal(["2", "1"], await Api.IdsAsync(timeline: "d"));
        Assert.Empty(await Api.IdsAsync(timeline: "b"));
        Assert.Contains("\"copyTo\":\"d\"", (await Api.GetAsync(rules)).Text);
    }

    [Fact]
    public async Task A_rule_that_an_earlier_version_stored_follows_too()
    {
        await Api.PutAsync("api/timelines/b");
        var set = new RuleSet([new Rule { When = "x", CopyTo = "b" }], []);
        await Server.Get<IDocumentStore>().WriteAsync("rules", "0", new { Scope = 0, Set = set });
        await Server.RestartAsync();

        await RenameAsync("b", "c");
        await Server.RestartAsync();

        await Api.AddAsync("""{"id":"1","text":"x"}""");
        Assert.Equal(["1"], await Api.IdsAsync(timeline: "c"));
    }

    [Theory]
    [InlineData(""" "Rules": [ { "Name": "filing", "When": "x", "CopyTo": "b" } ] """, "the rule 'filing'")]
    [InlineData(""" "Registry": { "Timeline": "b" } """, "Registry.Timeline")]
    public async Task A_timeline_that_the_file_refers_to_keeps_its_name(string settings, string cause)
    {
        await Api.PutAsync("api/timelines/b");
        await Server.RestartAsync(settings);

        (await Api.PutAsync("api/timelines/b", """{"name":"c"}""")).AssertRefused(HttpStatusCode.Conflict, cause);
        (await Api.DeleteAsync("api/timelines/b")).AssertRefused(HttpStatusCode.Conflict, cause);
        (await Api.PutAsync("api/timelines/b", """{"name":"b","pageSize":5}""")).EnsureSuccess();
    }

    [Fact]
    public async Task A_limited_token_follows_its_timeline_and_never_gets_the_next_of_that_name()
    {
        await Api.PutAsync("api/timelines/b");
        using var script = new ApiClient(Server.Address).WithToken(Server.NewToken(Scope.Read, "b"));

        await RenameAsync("b", "c");
        await RenameAsync("home", "b");
        Assert.Equal(["c"], await ListNamesAsync(script));

        await Api.DeleteAsync("api/timelines/c");
        await Api.PutAsync("api/timelines/c");
        Assert.Empty(await ListNamesAsync(script));
    }

    [Fact]
    public void A_connection_that_was_let_in_under_the_old_name_is_no_longer_current()
    {
        var token = Server.Get<Tokens>().Find(Server.NewToken(Scope.Read, "home"))!;
        var caller = Caller.WithToken(token);
        var renamed = AccessRecords.None with { Tokens = [token with { Timelines = ["other"] }] };

        Assert.True(caller.IsCurrent(Server.Get<AccessFile>().Read()));
        Assert.False(caller.IsCurrent(renamed));
    }

    [Fact]
    public async Task A_rename_that_cannot_be_stored_leaves_the_token_as_it_was()
    {
        var disk = new Faults.SmallDisk();
        await using var server = await TestServer.StartAsync(disk: disk);
        server.NewToken(Scope.Read, "home");
        disk.Room = 0;

        var renamed = await server.Api.PutAsync("api/timelines/home", """{"name":"c"}""");

        Assert.Equal(HttpStatusCode.InsufficientStorage, renamed.Status);
        Assert.Equal(["home"], Assert.Single(server.Get<Tokens>().All).Timelines);
    }

    [Fact]
    public async Task A_saved_search_stays_through_a_rename_and_goes_with_a_deletion()
    {
        var views = Server.Get<SavedViews>();
        await views.SaveAsync("Within", "x", Server.Get<TimelineCatalog>().Find("home")!.Id);
        await views.SaveAsync("Everywhere", "x", timelineId: null);

        await RenameAsync("home", "c");
        Assert.Equal(2, views.All.Count);

        await Api.DeleteAsync("api/timelines/c");
        Assert.Equal("Everywhere", Assert.Single(views.All).Name);
    }

    private static async Task<IEnumerable<string?>> ListNamesAsync(ApiClient client)
    {
        var timelines = await client.GetAsync("api/timelines");
        return timelines.Ok.Json.EnumerateArray().Select(timeline => timeline.GetProperty("name").GetString());
    }

    private async Task RenameAsync(string name, string newName) =>
        (await Api.PutAsync($"api/timelines/{name}", $$"""{"name":"{{newName}}"}""")).EnsureSuccess();
}
