using System.Net;
using System.Text.Json;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Faults;

/// <summary>One flipped bit in a body, which turns "Pay 100" into "Pay 900" and so leaves valid JSON.</summary>
public sealed class ChecksumTests
{
    // A body that is longer than a page is read another way than a short one.
    public static TheoryData<int> Lengths => [100, 20_000];

    [Theory]
    [MemberData(nameof(Lengths))]
    public async Task A_read_refuses_the_body_and_names_the_check(int length)
    {
        await using var server = await StartWithFlippedBitAsync(length);
        Assert.Equal(["whole"], await server.Api.IdsAsync("count=1"));

        var page = await server.Api.GetAsync("timelines/home/statuses.json?max_id=flipped");

        page.AssertRefused(HttpStatusCode.ServiceUnavailable, "run busybird check");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await server.Api.GetAsync("healthz")).Status);
    }

    [Fact]
    public async Task A_backup_is_refused_and_leaves_no_file()
    {
        await using var server = await StartWithFlippedBitAsync(length: 100);

        var backup = await server.Api.PostAsync("api/backup");

        backup.AssertRefused(HttpStatusCode.ServiceUnavailable, "run busybird check");
        Assert.Empty(Directory.GetFiles(server.Folder.Path, "backup-*"));
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public async Task The_check_names_the_status_and_salvages_the_rest(int length)
    {
        using var store = new OpenStore();
        await store.AddAsync(Statuses(length));
        store.Close();
        FlipBit(store.Folder);
        using var salvage = new ScratchFolder();

        var report = LiteStore.Check(store.Folder.Path, salvage.Path);

        Assert.Equal(["The status 'flipped' cannot be read. It does not match its checksum."], report.Problems);
        Assert.Equal((1, 1), (report.Statuses, report.Lost));
        var salvaged = LiteStore.Check(salvage.Path);
        Assert.Equal((1, 0), (salvaged.Statuses, salvaged.Problems.Count));
    }

    // The checksum is stored, so it must stay the standard CRC-32C. This is that algorithm's check value.
    [Fact]
    public void The_checksum_is_CRC_32C() =>
        Assert.Equal([.. "123456789"u8, 0x83, 0x92, 0x06, 0xE3], StoredBody.Pack("123456789"u8));

    private static string[] Statuses(int length) =>
        [
            JsonSerializer.Serialize(new { id = "flipped", text = $"Pay 100 {new string('x', length)}" }),
            """{"id":"whole","created_at":"2100-01-01"}""",
        ];

    private static async Task<TestServer> StartWithFlippedBitAsync(int length)
    {
        var server = await TestServer.StartAsync();
        await server.Api.AddAsync(string.Concat(Statuses(length)));
        await server.RestartAsync();
        FlipBit(server.Folder);
        await server.RestartAsync();
        return server;
    }

    private static void FlipBit(ScratchFolder folder)
    {
        var path = folder.File(Database.FileName);
        var position = File.ReadAllBytes(path).AsSpan().IndexOf("Pay 100"u8);
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, "Pay 900"u8, position);
    }
}
