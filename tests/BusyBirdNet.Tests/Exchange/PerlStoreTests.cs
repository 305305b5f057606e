using System.Net;
using System.Text.Json;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Tests.Sources.Networks;
using BusyBirdNet.Tests.Support;
using Microsoft.Data.Sqlite;

namespace BusyBirdNet.Tests.Exchange;

public sealed class PerlStoreTests(ImportServer shared) : ImportTest(shared)
{
    private const string StoreName = "statuses.sqlite3";

    private static readonly byte[] Store = File.ReadAllBytes(SamplePath(StoreName));

    [Fact]
    public async Task Each_timeline_arrives_as_the_Perl_API_gave_it_and_only_once()
    {
        Assert.Equal((10, 0), ((await ImportAsync(Store)).Count, (await ImportAsync(Store)).Count));
        await AssertAsPerlGaveAsync(Api);
    }

    [Fact]
    public async Task A_start_on_the_folder_prints_a_command_that_imports_the_file_and_leaves_it_untouched()
    {
        using var folder = new ScratchFolder();
        var path = folder.File(StoreName);
        await File.WriteAllBytesAsync(path, Store);
        var writtenAt = File.GetLastWriteTimeUtc(path);
        using var server = new ServerProcess("--data", folder.Path, "--port", "0");
        var line = "";
        while (!line.Contains("busybird import", StringComparison.Ordinal))
        {
            line = await server.ReadLineAsync() ?? throw new InvalidOperationException(await server.Errors);
        }

        var command = line.Trim().Split(' ')[1..];
        var run = await ServerProcess.RunAsync(command);

        Assert.Equal((0, "Added 10 statuses.\n"), (run.Code, run.Output));
        using var api = new ApiClient(new Uri(command[^1]));
        await AssertAsPerlGaveAsync(api);
        Assert.Contains("Import its timelines", await WelcomePageAsync(api));
        Assert.Equal(Store, await File.ReadAllBytesAsync(path));
        Assert.Equal(writtenAt, File.GetLastWriteTimeUtc(path));
        Assert.Single(Directory.GetFiles(folder.Path, "statuses*"));
    }

    [Fact]
    public async Task Odd_rows_are_mended_or_skipped_and_named()
    {
        var store = Change(
            """
            UPDATE statuses SET level = 1.5 WHERE status_id = 'home-1';
            UPDATE statuses SET content = '{"text":' WHERE status_id = 'home-2';
            UPDATE statuses SET content = '{"text":"a","created_at":"","busybird":{"acked_at":"Sat Feb 02 17:38:12 +0900 2013"}}',
                timezone_created_at = '-0330' WHERE status_id = 'home-4';
            INSERT INTO timelines (name) VALUES ('empty');
            """
        );

        var reply = await ImportAsync(store);

        var statuses = (await StatusesAsync()).ToDictionary(status => status.Text("id")!);
        Assert.Equal(9, reply.Count);
        Assert.Equal("1", statuses["home-1"].At("busybird.level"));
        Assert.Equal("Sat Feb 02 05:04:12 -0330 2013 | ", statuses["home-4"].At("created_at", "busybird.acked_at"));
        Assert.Collection(
            ProblemsOf(reply),
            problem => Assert.Equal("In 'home': Mended the status 'home-1': level '1.5' became 1.", problem),
            problem => Assert.StartsWith("In 'home': Skipped the status 'home-2'", problem)
        );
        Assert.Empty(await StatusesAsync("empty"));
    }

    [Fact]
    public async Task Flat_puts_all_in_one_timeline_and_trimming_is_pointed_out()
    {
        (await Api.PutAsync("api/timelines/home", """{"keepAcked":3}""")).EnsureSuccess();

        var reply = await ImportAsync(Store, "&flat=1");

        Assert.Equal(9, (await StatusesAsync()).Count);
        Assert.Contains("keeps only 3 read items", Assert.Single(ProblemsOf(reply)));
    }

    [Fact]
    public async Task A_token_makes_and_fills_only_the_timelines_that_it_may()
    {
        Api.WithToken(Server.NewToken(Scope.Write));
        (await ImportAsync(Store)).AssertRefused(HttpStatusCode.Forbidden, "scope admin");

        (await Api.WithToken(null).PutAsync("api/timelines/other")).EnsureSuccess();
        Api.WithToken(Server.NewToken(Scope.Admin, "home"));
        (await ImportAsync(Store)).AssertRefused(HttpStatusCode.Forbidden, "not for the timeline 'ニュース'");
        (await ImportAsync("""{"text":"a"}""", "&into=other")).AssertRefused(HttpStatusCode.Forbidden, "not for");
    }

    [Theory]
    [InlineData("DROP TABLE statuses")]
    [InlineData("ALTER TABLE statuses RENAME COLUMN content TO body")]
    [InlineData("ALTER TABLE statuses RENAME TO posts; CREATE VIEW statuses AS SELECT * FROM posts")]
    public async Task Another_programs_database_is_refused(string change) =>
        (await ImportAsync(Change(change))).AssertRefused(HttpStatusCode.BadRequest, "not the Perl BusyBird's");

    [Fact]
    public async Task A_damaged_store_is_refused_and_imports_nothing()
    {
        const int PageBytes = 4096;
        var garbled = Store.ToArray();
        garbled.AsSpan(5 * PageBytes, PageBytes).Fill(0xAA);

        foreach (var store in new[] { garbled, Store[..(3 * PageBytes)], Store[..50] })
        {
            (await ImportAsync(store)).AssertRefused(HttpStatusCode.BadRequest, "damaged or cut off");
        }

        Assert.Empty(await StatusesAsync());
    }

    private static async Task<string> WelcomePageAsync(ApiClient api)
    {
        (await api.PutAsync("api/timelines/new")).EnsureSuccess();
        return (await api.GetAsync("timelines/new")).Ok.Text;
    }

    private static async Task AssertAsPerlGaveAsync(ApiClient api)
    {
        foreach (var timeline in JsonElement.Parse(Sample("timelines.json")).EnumerateObject())
        {
            var reply = await api.GetAsync($"timelines/{timeline.Name}/statuses.json");
            Assert.True(JsonElement.DeepEquals(timeline.Value, reply.Json.Field("statuses")), reply.Text);
        }
    }

    private static byte[] Change(string sql)
    {
        using var folder = new ScratchFolder();
        var path = folder.File(StoreName);
        File.WriteAllBytes(path, Store);
        using (var database = new SqliteConnection($"Data Source={path};Pooling=false"))
        {
            database.Open();
            using var command = database.CreateCommand();
            command.CommandText = sql;
            command.ExecuteNonQuery();
        }

        return File.ReadAllBytes(path);
    }
}
