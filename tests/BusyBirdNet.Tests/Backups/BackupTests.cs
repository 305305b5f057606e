using System.IO.Compression;
using System.Net;
using System.Text;
using BusyBirdNet.Access;
using BusyBirdNet.Backups;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Backups;

public sealed class BackupTests : ServerTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_restore_brings_back_all_of_it_and_secrets_only_if_they_were_asked_for(bool secrets)
    {
        await using var site = await StandInSite.StartAsync();
        using var elsewhere = new ScratchFolder();
        await File.WriteAllTextAsync(Server.Folder.File("f.js"), "function filter() {}");
        var ownFeed = site.Url("/own");
        await Server.RestartAsync(
            $$"""
            "Password": "hush hush", "Timelines": [ { "Name": "filed", "Filters": ["f.js"], "Sources": [ { "Url": "{{ownFeed}}", "Token": "hush1", "Paused": true } ] } ]
            """
        );
        var token = Server.NewToken(Scope.Admin);
        await Api.WithToken(token)
            .PutAsync("api/timelines/home", """{"threshold":2,"rules":[{"when":"s1","addLevel":1}]}""");
        await Api.AddManyAsync(200, i => i % 3);
        await Api.PostAsync("timelines/home/ack.json", """{"min_level":2}""");
        await Api.PostAsync("timelines/home/pin.json", """{"ids":"s0","color":"blue"}""");
        await Api.PutAsync("api/timelines/filed/webhook", $$"""{"url":"{{site.Url("/hush2")}}"}""");
        await Server.Get<SavedViews>().SaveAsync("Saved search", "s1", null);
        var openFeed = site.Serve("/feed", StandInSite.Rss("a"));
        var openSource = await Api.PostAsync(
            "api/timelines/home/sources",
            $$"""{"url":"{{openFeed}}?channel=7","paused":true}"""
        );
        var open = openSource.Json.Text("id");

        var closedFeed = site.Serve("/private", StandInSite.Rss());
        var closedSource = await Api.PostAsync(
            "api/timelines/home/sources",
            $$"""{"url":"{{closedFeed}}","token":"hush3","paused":true}"""
        );
        var closed = closedSource.Json.Text("id");
        Assert.Equal(1, (await Api.PostAsync($"api/sources/{open}/refresh")).Count);

        var archive = elsewhere.File("backup.zip");
        string[] backUp = ["backup", archive, "--server", Server.Address.AbsoluteUri, "--token", token];
        var backup = await ServerProcess.RunAsync(secrets ? [.. backUp, "--secrets"] : backUp);
        Assert.Equal("", backup.Errors);
        Assert.Equal(secrets, Unpacked(archive).Contains("hush", StringComparison.Ordinal));

        var restore = await ServerProcess.RunAsync(["restore", archive, "--data", elsewhere.File("data")]);
        Assert.StartsWith("Restored 201 statuses", restore.Output);

        using var restored = new ServerProcess("--data", elsewhere.File("data"), "-p", "0");
        using var copy = new ApiClient(await restored.AddressAsync()).WithToken(secrets ? token : null);
        string[] paths =
        [
            "api/timelines",
            "timelines/home/statuses.json?count=999",
            "timelines/home/statuses.json?q=s17",
            "api/timelines/home/rules",
            "api/timelines/filed/rules",
        ];
        foreach (var path in paths)
        {
            Assert.Equal((await Api.GetAsync(path)).Ok.Text, (await copy.GetAsync(path)).Text);
        }

        Assert.Contains("Saved search", (await copy.GetAsync("")).Text);
        Assert.Equal(3, (await copy.GetAsync("api/sources")).Json.GetArrayLength());

        var refreshed = await copy.PostAsync($"api/sources/{open}/refresh");
        var shown = await copy.GetAsync($"api/sources/{open}");
        Assert.Equal((0, site.Url("/feed?channel=7")), (refreshed.Count, shown.Json.Text("url")));
        Assert.Equal(secrets, (await copy.PostAsync($"api/sources/{closed}/refresh")).Error is null);

        var webhook = await copy.GetAsync("api/timelines/filed/webhook");
        Assert.Equal(secrets ? HttpStatusCode.OK : HttpStatusCode.NotFound, webhook.Status);
    }

    [Fact]
    public async Task A_dump_is_of_one_moment_whatever_is_written_while_it_is_made()
    {
        using var store = new OpenStore();
        using var folder = new ScratchFolder();
        await store.AddAsync(Enumerable.Range(0, 100).Select(i => $$"""{"id":{{i}},"text":"first"}"""));
        var before = store.Statuses.List(new StatusQuery(store.A.Id), 999).Select(store.Json).ToList();

        // Documents are adapted after the moment is taken and before any body is read.
        void WriteMeanwhile() =>
            Task.WaitAll(
                store.Statuses.DeleteAsync(store.A.Id, ["1"]),
                store.Intake.EditAsync(store.A, [System.Text.Json.JsonElement.Parse("""{"id":2,"text":"second"}""")]),
                store.Acks.AckAsync(store.A, new AckRequest()),
                store.AddAsync("{}")
            );

        using var dump = new MemoryStream();
        await store
            .Get<LiteStore>()
            .DumpAsync(
                dump,
                (_, document) =>
                {
                    WriteMeanwhile();
                    return document;
                },
                default
            );
        Assert.Null(store.Statuses.Find(store.A.Id, "1"));

        dump.Position = 0;
        LiteStore.Restore(dump, folder.Path);
        using var restored = LiteStore.Open(folder.Path);
        var entries = restored.Statuses.List(new StatusQuery(store.A.Id), 999);
        Assert.Equal(before, entries.Select(entry => restored.Statuses.Load(entry)!.Value.ToJson().GetRawText()));
    }

    [Fact]
    public async Task A_restore_overwrites_nothing_and_a_damaged_backup_leaves_nothing()
    {
        using var elsewhere = new ScratchFolder();
        await Api.AddManyAsync(500);
        var archive = elsewhere.File("backup.zip");
        await Server.Get<BackupMaker>().WriteAsync(archive, secrets: false, default);
        var notEmpty = Assert.Throws<RefusedException>(() => BackupArchive.Restore(archive, Server.Folder.Path));
        Assert.Contains("not an empty folder", notEmpty.Message);

        var whole = await File.ReadAllBytesAsync(archive);
        byte[][] damagedCopies =
        [
            whole[..(whole.Length / 2)],
            [.. whole[..900], (byte)~whole[900], .. whole[901..]],
            "no zip"u8.ToArray(),
        ];
        foreach (var damaged in damagedCopies)
        {
            await File.WriteAllBytesAsync(archive, damaged);
            var refusal = Assert.Throws<RefusedException>(() => BackupArchive.Restore(archive, elsewhere.File("data")));
            Assert.Contains("damaged or is no busybird backup", refusal.Message);
            Assert.Equal([archive], Directory.GetFiles(elsewhere.Path, "*", SearchOption.AllDirectories));
        }
    }

    [Fact]
    public async Task Backups_are_made_by_themselves_and_only_the_latest_are_kept()
    {
        Directory.CreateDirectory(Server.Folder.File("backups"));
        string[] Kept()
        {
            var paths = Directory.GetFiles(Server.Folder.File("backups"), "*.zip");
            return [.. paths.Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];
        }

        string[] existing = ["busybird-20200101T000000Z.zip", "busybird-20200102T000000Z.zip", "mine.zip"];
        foreach (var name in existing)
        {
            File.WriteAllText(Server.Folder.File($"backups/{name}"), "");
        }

        await Api.AddManyAsync(3);
        await Server.RestartAsync("""  "Backups": { "Every": "1s", "Keep": 2 }""");
        await Waiting.UntilAsync(() =>
            Kept() is [var first, _, "mine.zip"] && !first.Contains("-2020", StringComparison.Ordinal)
        );

        await Server.RestartAsync();
        using var elsewhere = new ScratchFolder();
        Assert.Equal(3, BackupArchive.Restore(Server.Folder.File($"backups/{Kept()[^2]}"), elsewhere.Path).Statuses);
    }

    private static string Unpacked(string archive)
    {
        using var zip = ZipFile.OpenRead(archive);
        return string.Concat(zip.Entries.Select(entry => new StreamReader(entry.Open(), Encoding.Latin1).ReadToEnd()));
    }
}
