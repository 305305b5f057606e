using System.Text;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using BusyBirdNet.Web;

namespace BusyBirdNet.Tests.Cli;

public sealed class ScriptCommandTests : ServerTest
{
    private string[] Where => ["--server", Server.Address.AbsoluteUri];

    [Fact]
    public async Task Post_takes_a_text_a_file_or_standard_input_as_people_save_them()
    {
        await File.WriteAllTextAsync(
            Server.Folder.File("two.jsonl"),
            "{\"text\":\"鳥\",\"n\":12345678901234567890123}\r\n{\"text\":\"own\",\"busybird\":{\"level\":5}}\r\n",
            Encoding.Unicode
        );
        Assert.Equal("1 added.", await RunAsync("post", "home", "@all: see a.json", "--level", "-2", "--user", "cron"));

        var fromFile = await RunAsync("post", "home", Server.Folder.File("two.jsonl"), "-l", "1", "--json");
        Assert.Equal("""{"error":null,"count":2}""", fromFile);
        await ServerProcess.RunAsync(["post", "home", .. Where], "[warn] disk full\r\n");
        var legacy = Encoding.Latin1.GetBytes("""{"text":"café"}""");
        var notUtf8 = await ServerProcess.RunAsync(["post", "home", .. Where], legacy);
        Assert.Contains("not UTF-8 (byte 0xE9 on line 1)", notUtf8.Errors);
        await ServerProcess.RunAsync(["post", "home", "--charset", "cp1252", .. Where], legacy);

        var statuses = JsonElement.Parse(await RunAsync("list", "home", "--json")).EnumerateArray().ToList();
        Assert.Equal(
            [("café", null), ("[warn] disk full", null), ("own", "5"), ("鳥", "1"), ("@all: see a.json", "-2")],
            statuses.Select(status => (status.Text("text"), status.Field("busybird").Text("level")))
        );
        Assert.Equal(
            ("12345678901234567890123", "cron"),
            (statuses[3].Text("n"), statuses[4].Field("user").Text("screen_name"))
        );
    }

    [Fact]
    public async Task List_ack_and_counts_are_readable_and_outside_text_moves_no_cursor()
    {
        await Api.AddManyAsync(3, i => i);
        await Api.AddAsync("""{"id":"x","text":"red\u001b[31m\nline","busybird":{"level":2}}""");
        Assert.Matches(@"^\*  2  \S+ \S+  red \[31m line\r?\n +x$", await RunAsync("list", "home", "-n", "1"));

        var byLevel = await RunAsync("ack", "home", "--min-level", "2");
        var byId = await RunAsync("ack", "home", "s0", "s2");
        Assert.Equal(("2 acked.", "1 acked."), (byLevel, byId));
        Assert.Matches("^home +1 unacked  level 1: 1$", await RunAsync("counts"));
        Assert.Equal("""{"home":{"total":1,"1":1}}""", await RunAsync("counts", "home", "--json"));
    }

    [Fact]
    public async Task List_takes_a_source_and_ack_a_source_a_time_and_a_query_together()
    {
        await Api.AddAsync(
            """
            {"id":"all three","created_at":"2026-03-01","text":"tern","busybird":{"source":{"id":"a&b"}}}
            {"id":"other word","created_at":"2026-03-02","text":"gull","busybird":{"source":{"id":"a&b"}}}
            {"id":"other source","created_at":"2026-03-03","text":"tern","busybird":{"source":{"id":"a"}}}
            {"id":"later","created_at":"2026-03-05","text":"tern","busybird":{"source":{"id":"a&b"}}}
            """
        );

        var acked = await RunAsync("ack", "home", "--source", "a&b", "--before", "2026-03-04", "-q", "tern");
        var listed = JsonElement.Parse(await RunAsync("list", "home", "--source", "a&b", "--unacked", "--json"));

        Assert.Equal("1 acked.", acked);
        Assert.Equal(["later", "other word"], listed.EnumerateArray().Select(status => status.Text("id")));
    }

    [Fact]
    public async Task Timelines_and_sources_are_added_listed_and_removed()
    {
        await using var site = await StandInSite.StartAsync();
        await RunAsync("timeline", "add", "my news", "--set", "Threshold=1");
        var feed = site.Serve("/feed", StandInSite.Rss("a"));
        var added = await RunAsync("source", "add", "my news", feed, "--level", "2", "--set", "Paused=true", "--json");
        var id = JsonElement.Parse(added).Text("id")!;
        Assert.Equal("1 added.", await RunAsync("source", "refresh", id));
        Assert.Equal($"{id}  my news  Stand-in  {site.Url("/feed")}  (paused)", await RunAsync("source", "list"));
        Assert.Matches("my news +1 unacked  level 2: 1$", await RunAsync("timeline", "list"));
        await RunAsync("source", "remove", id);
        await RunAsync("timeline", "remove", "my news");
        var sources = await Api.GetAsync("api/sources");
        var timelines = await Api.GetAsync("api/timelines");
        Assert.Equal(("[]", 1), (sources.Text, timelines.Json.GetArrayLength()));
    }

    [Fact]
    public async Task Tail_prints_arrivals_and_carries_on_across_a_restart()
    {
        await Api.AddManyAsync(1, _ => 1, "old");
        using var tail = new ServerProcess(["tail", "home", "--json", "--min-level", "1", .. Where]);
        await Waiting.UntilAsync(() => Server.Get<TimelineWatcher>().Waiting == 1);
        await Api.AddManyAsync(2, i => i);
        Assert.Equal("s1", JsonElement.Parse((await tail.ReadLineAsync())!).Text("id"));
        await Server.RestartAsync(samePort: true);
        await Api.AddManyAsync(1, _ => 1, "later");
        Assert.Equal("later0", JsonElement.Parse((await tail.ReadLineAsync())!).Text("id"));
    }

    [Fact]
    public async Task A_failure_is_one_sentence_on_standard_error()
    {
        (string[] Arguments, string Cause)[] cases =
        [
            (["post", "none", "x"], "no timeline named 'none'"),
            (["post", "home", "missing.json"], "missing.json does not exist"),
            (["post", "home", "--levle"], "Unknown option"),
            (["list", "home", "-q", "(a"], "character 1"),
            (["ack", "home", "--before", "soon"], "before must be a time"),
            (["ack", "home", "--source", ""], "source must be a text that is not empty"),
            (["ack", "home", "--token", Server.NewToken(Scope.Read)], "scope write"),
        ];
        foreach (var (arguments, cause) in cases)
        {
            var (code, output, errors) = await ServerProcess.RunAsync([.. arguments, .. Where]);
            Assert.Equal((1, ""), (code, output));
            Assert.Contains(cause, Assert.Single(errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        }
    }

    private async Task<string> RunAsync(params string[] arguments)
    {
        var (code, output, errors) = await ServerProcess.RunAsync([.. arguments, .. Where]);
        Assert.Equal((0, ""), (code, errors));
        return output.TrimEnd();
    }
}
