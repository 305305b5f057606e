using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Support;
using LiteDB;

namespace BusyBirdNet.Tests.Storage;

public sealed class DataFolderTests
{
    [Fact]
    public async Task A_newer_format_is_refused_untouched_even_when_it_stands_only_in_the_log()
    {
        using var store = new OpenStore();
        await store.AddAsync("{}");
        store.Close();
        using (var newer = new LiteDatabase(store.Folder.File(Database.FileName)))
        {
            newer.UserVersion = Database.FormatVersion + 1;
        }

        var before = Snapshot(store.Folder);
        Assert.NotEmpty(before[Database.LogName]);
        var refusal = Assert.Throws<RefusedException>(store.Open);
        Assert.Contains($"has format version {Database.FormatVersion + 1}", refusal.Message);
        Assert.Equal(before, Snapshot(store.Folder));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(20_000)]
    public void A_file_that_is_no_database_is_refused_untouched(int length)
    {
        using var folder = new ScratchFolder();
        var bytes = Enumerable.Repeat((byte)'x', length).ToArray();
        File.WriteAllBytes(folder.File(Database.FileName), bytes);

        var refusal = Assert.Throws<RefusedException>(() => LiteStore.Open(folder.Path));

        Assert.Contains("is damaged and was left as it is", refusal.Message);
        Assert.Equal(bytes, File.ReadAllBytes(folder.File(Database.FileName)));
    }

    [Fact]
    public void A_folder_in_use_is_refused()
    {
        using var store = new OpenStore();

        var refusal = Assert.Throws<RefusedException>(() => LiteStore.Open(store.Folder.Path));

        Assert.Contains("is in use by another busybird", refusal.Message);
    }

    [Fact]
    public void The_folder_and_its_files_are_the_owners_alone()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no file modes.");
            return;
        }

        using var parent = new ScratchFolder();
        using var store = LiteStore.Open(parent.File("data"));
        foreach (var path in Directory.GetFiles(parent.File("data")).Append(parent.File("data")))
        {
            var mode = File.GetUnixFileMode(path) & ~UnixFileMode.UserExecute;
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, mode);
        }
    }

    [Fact]
    public void A_commit_that_fails_midway_leaves_nothing_and_the_next_one_works()
    {
        using var folder = new ScratchFolder();
        using (var database = Database.Open(new Disk(), folder.Path, _ => { }))
        {
            database.Commit(engine => engine.Bodies().Insert(Tables.Row(1L, [1])));
            var refusal = Assert.Throws<RefusedException>(() =>
                database.Commit(engine =>
                {
                    // Enough pages that LiteDB spills some of them to the log before the commit.
                    var rows = Enumerable.Range(2, 1500).Select(key => Tables.Row((long)key, new byte[8000]));
                    engine.Bodies().Insert(rows);
                    throw new IOException("No space left on device", 28);
                })
            );
            Assert.Equal(Refusal.DiskFull, refusal.Reason);
            Assert.NotNull(database.Fault);
            Assert.Equal(1, database.Read(engine => engine.Bodies().Count()));
            database.Commit(engine => engine.Bodies().Insert(Tables.Row(2L, [2])));
            Assert.Null(database.Fault);
        }

        using var reopened = Database.Open(new Disk(), folder.Path, _ => { });
        var bodies = reopened.Read(engine => engine.Bodies().FindAll().Select(row => row.Bytes()).ToList());
        Assert.Equal(
            [
                [1],
                [2],
            ],
            bodies
        );
    }

    [Fact]
    public async Task Concurrent_posts_of_one_id_store_it_once()
    {
        using var store = new OpenStore();
        var posts = Enumerable.Range(0, 200).Select(i => Task.Run(() => store.AddAsync($$"""{"id":{{i % 20}}}""")));
        var counts = await Task.WhenAll(posts);
        store.Restart();
        Assert.Equal((20, 20), (counts.Sum(), store.Ids().Length));
    }

    [Fact]
    public async Task An_edit_changes_the_body_and_nothing_else()
    {
        using var store = new OpenStore();
        await store.AddAsync(
            """{"id":"a","created_at":86400,"text":"first","busybird":{"level":2,"acked_at":86400,"starred":true}}"""
        );
        JsonElement[] later =
        [
            JsonElement.Parse("""{"id":"a","text":"second"}"""),
            JsonElement.Parse("""{"id":"unknown"}"""),
        ];
        var edited = await store.Intake.EditAsync(store.A, later);
        var editedAgain = await store.Intake.EditAsync(store.A, later);
        Assert.Equal((1, 0), (edited, editedAgain));
        for (var start = 0; start < 2; start++)
        {
            Assert.Equal(
                """{"id":"a","created_at":"Fri Jan 02 00:00:00 +0000 1970","text":"second","busybird":{"level":2,"acked_at":"Fri Jan 02 00:00:00 +0000 1970","starred":true}}""",
                store.Json(Assert.Single(store.Statuses.List(new StatusQuery(store.A.Id), 9)))
            );
            store.Restart();
        }
    }

    [Fact]
    public async Task A_deleted_timeline_leaves_nothing_and_its_numbers_are_not_used_again()
    {
        using var store = new OpenStore();
        var old = await store.Timelines.PutAsync("old", SettingsJson.Empty);
        await store.Intake.AddAsync(old, Enumerable.Repeat(SettingsJson.Empty, 4500));
        var spent = store.Statuses.LastSequence;
        await store.Timelines.DeleteAsync(old);
        store.Restart();

        var again = await store.Timelines.PutAsync("old", SettingsJson.Empty);
        await store.Intake.AddAsync(again, [SettingsJson.Empty]);
        Assert.True(Assert.Single(store.Statuses.List(new StatusQuery(old.Id, again.Id), 10)).Sequence > spent);
        store.Close();
        using var database = Database.Open(new Disk(), store.Folder.Path, _ => { });
        Assert.Equal(1, database.Read(engine => engine.Bodies().Count()));
    }

    [Fact]
    public async Task An_ack_that_can_be_undone_is_trimmed_only_when_its_time_is_up()
    {
        using var store = new OpenStore(keepAcked: 2);
        await store.AddAsync(Enumerable.Repeat("{}", 5));
        await store.Acks.AckUndoablyAsync(() => store.Statuses.List(new StatusQuery(store.A.Id), 5));
        await store.AddAsync("{}");
        Assert.Equal(6, store.Ids().Length);

        store.Clock.Advance(Retention.UndoWindow);
        await store.Statuses.DeleteAsync(store.A.Id, []);
        Assert.Equal(3, store.Ids().Length);
    }

    [Fact]
    public async Task Only_so_many_removed_ids_are_remembered_and_the_earliest_go_first()
    {
        using var store = new OpenStore(keepAcked: 1);
        var statuses = Enumerable
            .Range(0, LiteStatusStore.RememberedIds + 3)
            .Select(i => $$$"""{"id":{{{i}}},"busybird":{"acked_at":{{{100_000 + i}}}}}""");
        await store.AddAsync(statuses);
        store.Restart();
        Assert.Equal(
            [false, false, true, true],
            Enumerable.Range(0, 4).Select(i => store.Statuses.Knows(store.A.Id, $"{i}"))
        );
    }

    private static Dictionary<string, byte[]> Snapshot(ScratchFolder folder) =>
        Directory.GetFiles(folder.Path).ToDictionary(path => Path.GetFileName(path), File.ReadAllBytes);
}
