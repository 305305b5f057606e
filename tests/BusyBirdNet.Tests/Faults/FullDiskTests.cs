using System.Net;
using System.Text.Json;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Faults;

public sealed class FullDiskTests
{
    private readonly SmallDisk disk = new();

    [Theory]
    [InlineData(0)]
    [InlineData(5_000)]
    [InlineData(100_000)]
    public async Task A_full_disk_refuses_writes_serves_reads_and_takes_writes_again_when_there_is_room(long room)
    {
        await using var server = await TestServer.StartAsync(disk: disk);
        await server.Api.AddManyAsync(30);
        disk.Room = room;

        var posted = await server.Api.PostAsync("timelines/home/statuses.json", Batch("refused", 200));
        posted.AssertRefused(HttpStatusCode.InsufficientStorage, "The disk is full");
        disk.Room = 0;

        // What LiteDB leaves of a failed commit must not end the process when it is collected.
        GC.Collect();
        GC.WaitForPendingFinalizers();
        var acked = await server.Api.PostAsync("timelines/home/ack.json");
        acked.AssertRefused(HttpStatusCode.InsufficientStorage, "The disk is full");
        Assert.Equal(30, (await server.Api.IdsAsync("count=1000&ack_state=unacked")).Length);
        Assert.Contains("Status s0", (await server.Api.GetAsync("timelines/home")).Ok.Text);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await server.Api.GetAsync("healthz")).Status);

        disk.Room = long.MaxValue;
        Assert.Equal(200, await server.Api.AddAsync(Batch("refused", 200)));
        Assert.Equal(HttpStatusCode.OK, (await server.Api.GetAsync("healthz")).Status);
        await server.RestartAsync();
        Assert.Equal(230, (await server.Api.IdsAsync("count=1000&ack_state=unacked")).Length);
    }

    [Fact]
    public async Task A_checkpoint_that_finds_no_room_loses_nothing_and_the_server_starts_on_a_full_disk()
    {
        await using var server = await TestServer.StartAsync(disk: disk);

        // Too little for a checkpoint of its own, which could end before the disk is full.
        await server.Api.AddAsync(Batch("kept", 3_000, textLength: 500));
        disk.Room = 500_000;
        await server.RestartAsync();
        Assert.NotEqual(0, new FileInfo(server.Folder.File(Database.LogName)).Length);
        Assert.Equal(3_000, (await server.Api.IdsAsync("count=9000")).Length);

        disk.Room = long.MaxValue;
        await server.Api.AddManyAsync(1);
        await server.RestartAsync();
        Assert.Equal(0, new FileInfo(server.Folder.File(Database.LogName)).Length);
        Assert.Equal(3_001, (await server.Api.IdsAsync("count=9000")).Length);
    }

    [Fact]
    public async Task A_compaction_that_finds_no_room_leaves_the_store_working_and_no_copy_behind()
    {
        await using var server = await TestServer.StartAsync(disk: disk);
        await server.Api.AddAsync(Batch("kept", 3_000));
        await server.RestartAsync();
        disk.Room = 1_500_000;

        var compacted = await server.Api.PostAsync("api/compact");
        compacted.AssertRefused(HttpStatusCode.InsufficientStorage, "the store was left as it was");
        Assert.Empty(Directory.GetFiles(server.Folder.Path, "*.new"));
        Assert.Equal(HttpStatusCode.OK, (await server.Api.GetAsync("healthz")).Status);
        Assert.Equal(3_000, (await server.Api.IdsAsync("count=9000")).Length);
    }

    private static string Batch(string prefix, int count, int textLength = 1_000)
    {
        var statuses = Enumerable
            .Range(0, count)
            .Select(i => new { id = $"{prefix}{i}", text = new string('x', textLength) });
        return JsonSerializer.Serialize(statuses);
    }
}
