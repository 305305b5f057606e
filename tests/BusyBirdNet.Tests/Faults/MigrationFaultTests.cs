using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Faults;

/// <summary>Upgrades of format 1 that meet a power cut, a kill, a full disk or damage.</summary>
public sealed class MigrationFaultTests : IDisposable
{
    private static readonly string[] StoreFiles = [Database.FileName, Database.LogName];

    private readonly ScratchFolder old = new();

    public void Dispose() => old.Dispose();

    [Fact]
    public void A_power_cut_at_any_moment_leaves_a_folder_that_opens_whole_and_has_its_copy()
    {
        FormatFixture.CopyData(version: 1, old.Path);
        var oldRows = StoredRows.Read(old.Path);
        using var recorded = new ScratchFolder();
        var disk = new RecordingDisk();
        CopyStoreThrough(disk, recorded);
        var start = disk.Now;
        LiteStore.Open(disk, recorded.Path).Dispose();
        var newRows = StoredRows.Read(recorded.Path);

        var random = new Random(LongRun.Seed);
        var everyMoment = Enumerable.Range(start, disk.Now - start + 1);
        var beforeSyncs = disk.BeforeSyncs.Where(moment => moment >= start);
        var moments = LongRun.IsOn ? everyMoment : beforeSyncs.Append(disk.Now);
        var statesLeft = new HashSet<string>();
        foreach (var moment in moments.SelectMany(moment => Enumerable.Repeat(moment, 2)))
        {
            using var folder = new ScratchFolder();
            disk.CutPower(moment, folder.Path, random);
            statesLeft.Add(StoredRows.Read(folder.Path));
            AssertOpensWhole(folder, oldRows, newRows);
        }

        Assert.True(
            statesLeft.SetEquals([oldRows, newRows]),
            "The cuts must leave the old store or the new, and both."
        );
    }

    [Fact]
    public async Task A_kill_of_the_real_command_leaves_a_folder_that_opens_whole_and_has_its_copy()
    {
        await FillOldAsync(statuses: 4_000);
        var oldRows = StoredRows.Read(old.Path);
        using var undisturbed = CopyOfOld();
        LiteStore.Open(undisturbed.Path).Dispose();
        var newRows = StoredRows.Read(undisturbed.Path);

        // It prints a line as it starts, and one after each of nine tenths.
        int[] lineCounts = LongRun.IsOn ? [.. Enumerable.Range(1, 10)] : [1, 5, 10];
        foreach (var lineCount in lineCounts)
        {
            using var folder = CopyOfOld();

            using (var command = new ServerProcess("--data", folder.Path, "-p", "0"))
            {
                for (var line = 0; line < lineCount; line++)
                {
                    Assert.StartsWith("Upgrading the store", await command.ReadLineAsync());
                }

                command.Kill();
            }

            AssertOpensWhole(folder, oldRows, newRows);
        }
    }

    // The new file finds no room in the first case, and the copy in the second.
    [Theory]
    [InlineData(0.1)]
    [InlineData(1.2)]
    public async Task A_full_disk_is_refused_with_the_room_needed_and_leaves_only_the_old_store(double shareOfStore)
    {
        await FillOldAsync(statuses: 3_000);
        var oldRows = StoredRows.Read(old.Path);
        var storeBytes = new FileInfo(old.File(Database.FileName)).Length;
        var disk = new SmallDisk { Room = (long)(storeBytes * shareOfStore) };

        var refusal = Assert.Throws<RefusedException>(() => LiteStore.Open(disk, old.Path));

        var megabytes = (long)Math.Ceiling(2 * storeBytes / 1e6);
        Assert.Matches($"^The disk is full, .* upgrading it needs about {megabytes} MB of free space", refusal.Message);
        Assert.Equal(oldRows, StoredRows.Read(old.Path));
        AssertNothingBesideStore(old);

        disk.Room = megabytes * 1_000_000;
        LiteStore.Open(disk, old.Path).Dispose();
        Assert.Equal(oldRows, StoredRows.ReadKeptCopy(old.Path));
    }

    [Fact]
    public async Task A_damaged_store_is_not_upgraded_and_the_check_salvages_the_rest()
    {
        await FillOldAsync(statuses: 200);
        var path = old.File(Database.FileName);
        var damaged = await File.ReadAllBytesAsync(path);
        var page = damaged.AsSpan().IndexOf("Body 150 "u8) / LitePage.Size;
        damaged.AsSpan(page * LitePage.Size, LitePage.Size).Clear();
        await File.WriteAllBytesAsync(path, damaged);

        var refusal = Assert.Throws<RefusedException>(() => LiteStore.Open(old.Path));

        Assert.Contains("run busybird check", refusal.Message);
        Assert.Equal(damaged, await File.ReadAllBytesAsync(path));
        AssertNothingBesideStore(old);

        using var salvage = new ScratchFolder();
        var report = LiteStore.Check(old.Path, salvage.Path);
        Assert.Contains(report.Problems, problem => problem.StartsWith("The status 's150'", StringComparison.Ordinal));
        Assert.InRange(report.Statuses, 150, 199);
        using var salvaged = LiteStore.Open(salvage.Path, reportUpgrade: Assert.Fail);
        Assert.Equal(report.Statuses, salvaged.SourceCounts.Totals(1).Values.Sum(totals => totals.Stored));
    }

    [Fact]
    public async Task A_body_that_is_not_JSON_does_not_stop_the_upgrade_and_the_check_still_finds_it()
    {
        await FillOldAsync(statuses: 200);
        var path = old.File(Database.FileName);
        var bytes = await File.ReadAllBytesAsync(path);
        bytes[bytes.AsSpan().IndexOf("Body 150 "u8)] = (byte)'"';
        await File.WriteAllBytesAsync(path, bytes);

        LiteStore.Open(old.Path).Dispose();

        Assert.StartsWith("The status 's150' cannot be read", Assert.Single(LiteStore.Check(old.Path).Problems));
    }

    private static void AssertOpensWhole(ScratchFolder folder, string oldRows, string newRows)
    {
        LiteStore.Open(folder.Path).Dispose();
        Assert.Equal(newRows, StoredRows.Read(folder.Path));
        Assert.Equal(oldRows, StoredRows.ReadKeptCopy(folder.Path));
    }

    private static void AssertNothingBesideStore(ScratchFolder folder)
    {
        var paths = Directory.GetFiles(folder.Path, $"{Database.FileName}*");
        Assert.Equal([Database.FileName], paths.Select(Path.GetFileName));
    }

    private static string NewStatus(int number)
    {
        var status = new
        {
            id = $"s{number}",
            text = $"Body {number} {new string('x', 600)}",
            busybird = new { source = new { id = $"source{number % 7}" } },
        };
        return JsonSerializer.Serialize(status);
    }

    private async Task FillOldAsync(int statuses)
    {
        using var store = new OpenStore();
        await store.AddAsync(Enumerable.Range(0, statuses).Select(NewStatus));
        store.Close();
        File.Copy(store.Folder.File(Database.FileName), old.File(Database.FileName));
        Format1Writer.Downgrade(old.Path);
    }

    private ScratchFolder CopyOfOld()
    {
        var copy = new ScratchFolder();
        FormatFixture.CopyFolder(old.Path, copy.Path);
        return copy;
    }

    /// <summary>The disk can rebuild only files that it has seen written.</summary>
    private void CopyStoreThrough(RecordingDisk disk, ScratchFolder target)
    {
        foreach (var name in StoreFiles)
        {
            using var file = disk.Open(target.File(name));
            disk.Write(file, File.ReadAllBytes(old.File(name)), offset: 0);
            disk.Sync(file);
        }

        disk.SyncFolder(target.Path);
    }
}
