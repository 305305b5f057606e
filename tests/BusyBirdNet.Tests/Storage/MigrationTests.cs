using System.Text.Json;
using BusyBirdNet.Backups;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Storage;

/// <summary>Upgrades of format 1 that nothing disturbs. <c>MigrationFaultTests</c> has the others.</summary>
public sealed class MigrationTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_upgrade_only_adds_to_the_rows_and_its_copy_holds_what_was_in_the_log_too()
    {
        FormatFixture.CopyData(version: 1, folder.Path);
        var released = StoredRows.Read(folder.Path);

        LiteStore.Open(folder.Path).Dispose();

        Assert.StartsWith("Format 2\n", StoredRows.Read(folder.Path));
        Assert.Equal(released, StoredRows.ReadKeptCopy(folder.Path));
        Format1Writer.Downgrade(folder.Path);
        Assert.Equal(released, StoredRows.Read(folder.Path));
    }

    [Fact]
    public void The_copy_is_the_owners_alone_and_later_starts_leave_it_alone()
    {
        FormatFixture.CopyData(version: 1, folder.Path);
        LiteStore.Open(folder.Path).Dispose();
        var copyPath = folder.File(Migration.CopyName);
        var copy = File.ReadAllBytes(copyPath);

        LiteStore.Open(folder.Path, reportUpgrade: Assert.Fail).Dispose();

        Assert.Equal(copy, File.ReadAllBytes(copyPath));
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(copyPath));
        }
    }

    [Fact]
    public void A_store_without_a_status_is_upgraded()
    {
        LiteStore.Open(folder.Path).Dispose();
        var before = StoredRows.Read(folder.Path);
        Format1Writer.Downgrade(folder.Path);

        LiteStore.Open(folder.Path).Dispose();

        Assert.Equal(before, StoredRows.Read(folder.Path));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_entry_gains_its_source_and_title_and_the_feed_brings_nothing_again(bool fromBackup)
    {
        await using var site = await StandInSite.StartAsync();
        var sourceId = await FillFromFeedAsync(site.Serve("/feed", StandInSite.Rss("a", "b", "c")));
        await Format1Writer.BackUpAsync(folder.Path, folder.File("backup.zip"));
        Format1Writer.Downgrade(folder.Path);
        void Prepare(string target)
        {
            if (fromBackup)
            {
                BackupArchive.Restore(folder.File("backup.zip"), target);
            }
            else
            {
                FormatFixture.CopyFolder(folder.Path, target);
            }
        }

        await using var server = await TestServer.StartAsync(prepare: Prepare);

        var source = SourceHash.Of(sourceId);
        var entries = server.Get<IStatusStore>().List(new StatusQuery(1) { ByDate = true }, int.MaxValue);
        Assert.Equal(
            [(SourceHash.None, false), (source, true), (source, true), (SourceHash.None, true)],
            entries.Select(entry => (entry.Source, entry.IsTitled))
        );
        Assert.Equal(1, (await server.Api.GetAsync($"api/sources/{sourceId}")).Json.Field("unacked").GetInt32());

        // A status's date stands for its arrival, unless that date is still to come.
        Assert.Equal(entries[^1].CreatedAt, entries[^1].ArrivedAt);
        Assert.InRange(entries[0].ArrivedAt, entries[1].CreatedAt, DateTimeOffset.UtcNow.ToUnixTimeSeconds());

        var refresh = $"api/sources/{sourceId}/refresh";
        Assert.Equal(0, (await server.Api.PostAsync(refresh)).Count);
        site.Serve("/feed", StandInSite.Rss("d", "a", "b", "c"));
        Assert.Equal(1, (await server.Api.PostAsync(refresh)).Count);
    }

    [Fact]
    public async Task The_command_prints_its_progress_before_it_listens()
    {
        using var store = new OpenStore();
        await store.AddAsync(Enumerable.Repeat("{}", 1_500));
        store.Close();
        Format1Writer.Downgrade(store.Folder.Path);

        using var server = new ServerProcess("--data", store.Folder.Path, "-p", "0");

        Assert.Equal("Upgrading the store to format 2.", await server.ReadLineAsync());
        for (var percent = 10; percent < 100; percent += 10)
        {
            Assert.Equal($"Upgrading the store: {percent}%.", await server.ReadLineAsync());
        }

        Assert.Contains($"is kept as {store.Folder.File(Migration.CopyName)}", await server.ReadLineAsync());
        Assert.StartsWith("BusyBirdNet is listening", await server.ReadLineAsync());
    }

    [Fact]
    public void The_check_leaves_format_1_as_it_is_and_salvages_into_what_an_upgrade_makes()
    {
        FormatFixture.CopyData(version: 1, folder.Path);
        var data = File.ReadAllBytes(folder.File(Database.FileName));
        var log = File.ReadAllBytes(folder.File(Database.LogName));
        using var salvage = new ScratchFolder();

        var report = Salvage.Run(folder.Path, salvage.Path);

        Assert.Empty(report.Problems);
        Assert.Equal(10, report.Statuses);
        Assert.Equal(data, File.ReadAllBytes(folder.File(Database.FileName)));
        Assert.Equal(log, File.ReadAllBytes(folder.File(Database.LogName)));

        LiteStore.Open(folder.Path).Dispose();
        Assert.Equal(RowsWithoutIdentity(folder.Path), RowsWithoutIdentity(salvage.Path));
    }

    private static IEnumerable<string> RowsWithoutIdentity(string folder) =>
        StoredRows.Read(folder).Split('\n').Where(row => !row.StartsWith("meta ", StringComparison.Ordinal));

    /// <summary>
    /// Leaves one of the feed's three items unacked, one acked and one deleted, and posts two statuses without a
    /// source. Returns the source's id.
    /// </summary>
    private async Task<string> FillFromFeedAsync(string url)
    {
        await using var server = await InProcessServer.StartAsync(folder, settings: "", demo: false, port: 0);
        using var api = new ApiClient(server.Address);
        var source = await api.PostAsync("api/timelines/home/sources", $$"""{"url":"{{url}}","paused":true}""");
        var sourceId = source.Json.Text("id")!;
        Assert.Equal(3, (await api.PostAsync($"api/sources/{sourceId}/refresh")).Count);

        var ids = await api.IdsAsync();
        await api.PostAsync("timelines/home/ack.json", JsonSerializer.Serialize(new { ids = ids[0] }));
        await api.PostAsync("timelines/home/delete.json", JsonSerializer.Serialize(new { ids = ids[1] }));
        await api.AddAsync("""{"created_at":"2100-01-01"} {"created_at":"2020-01-01","busybird":{"title":"Old"}}""");
        return sourceId;
    }
}
