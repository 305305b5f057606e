using System.Net;
using System.Text.Json;
using System.Xml.Linq;
using BusyBirdNet.Backups;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Faults;

/// <summary>One flipped bit in a body, which turns "Pay 100" into "Pay 900" and so leaves valid JSON.</summary>
public sealed class ChecksumTests
{
    // A body that is longer than a page is read another way than a short one.
    public static TheoryData<int> Lengths => [100, 20_000];

    [Theory]
    [MemberData(nameof(Lengths))]
    public async Task The_rest_is_served_and_written_to_and_the_damage_is_reported(int length)
    {
        await using var server = await StartWithFlippedBitAsync(length);
        var api = server.Api;

        Assert.Equal(["whole", "flipped"], await api.IdsAsync());
        string[] paths =
        [
            "timelines/home/statuses.json",
            "timelines/home/statuses.html",
            "timelines/home/statuses.json?q=-nothing",
            "api/timelines/home/export",
            "timelines/home",
        ];
        foreach (var path in paths)
        {
            var text = (await api.GetAsync(path)).Ok.Text;
            Assert.Contains("damaged on the disk", text);
            Assert.DoesNotContain("Pay 900", text);
        }

        Assert.Equal(1, await api.AddAsync("""{"id":"later"}"""));
        Assert.Equal(3, (await api.PostAsync("timelines/home/ack.json")).Count);
        (await api.PostAsync("api/compact")).EnsureSuccess();
        Assert.Contains("1 item is damaged.", (await api.GetAsync("sources")).Text);

        await server.RestartAsync();
        (await server.Api.GetAsync("healthz")).AssertRefused(HttpStatusCode.ServiceUnavailable, "busybird repair");
    }

    [Fact]
    public async Task A_start_finds_the_damage_before_anything_reads_it()
    {
        using var store = new OpenStore();
        await store.AddAsync(Statuses(length: 100));
        store.Get<Search>().Find(Query.Parse("pay"), new StatusQuery(store.A.Id), 1);
        store.Close();
        FlipBit(store.Folder);

        store.Open();

        await Waiting.UntilAsync(() => store.Get<LiteStore>().Damage.List() is [{ Id: "flipped" }]);
    }

    [Fact]
    public async Task A_public_feed_leaves_the_placeholder_out()
    {
        await using var server = await StartWithFlippedBitAsync(length: 100);
        await server.Api.PutAsync("api/timelines/home", """{"public":true}""");

        var feed = (await server.Api.GetAsync("timelines/home/statuses.atom")).Ok.Text;

        Assert.Single(XDocument.Parse(feed).Root!.Elements(), element => element.Name.LocalName == "entry");
    }

    [Fact]
    public async Task A_backup_on_request_is_refused_unless_placeholders_are_allowed()
    {
        await using var server = await StartWithFlippedBitAsync(length: 100);
        using var elsewhere = new ScratchFolder();

        var backup = await server.Api.PostAsync("api/backup");
        backup.AssertRefused(HttpStatusCode.ServiceUnavailable, "run busybird repair");
        Assert.Empty(Directory.GetFiles(server.Folder.Path, "backup-*"));

        using var allowed = await server.Api.Http.PostAsync("api/backup?allow_damaged=1", null);
        await File.WriteAllBytesAsync(elsewhere.File("backup.zip"), await allowed.Content.ReadAsByteArrayAsync());
        var restored = BackupArchive.Restore(elsewhere.File("backup.zip"), elsewhere.File("data"));
        Assert.Equal(["The content of 1 status, which was damaged already"], restored.Omissions);
        Assert.Empty(LiteStore.Check(elsewhere.File("data")).Problems);
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public async Task The_sound_backup_outlasts_any_number_of_later_ones_and_gives_the_body_back(int length)
    {
        const string KeepOne = """ "Backups": { "Keep": 1 } """;
        var clock = new FakeTimeProvider(new DateTimeOffset(2026, 3, 4, 0, 0, 0, TimeSpan.Zero));
        await using var server = await TestServer.StartAsync();
        await server.Api.AddAsync(string.Concat(Statuses(length)));
        await server.RestartAsync(KeepOne, clock: clock);
        await server.Get<BackupSchedule>().BackUpAsync(default);
        FlipBit(server.Folder);
        await server.RestartAsync(KeepOne, clock: clock);

        for (var i = 0; i < 3; i++)
        {
            clock.Advance(TimeSpan.FromSeconds(1));
            await server.Get<BackupSchedule>().BackUpAsync(default);
        }

        var names = Directory.GetFiles(server.Folder.File("backups")).Select(Path.GetFileName).Order();
        Assert.Equal(["busybird-20260304T000000Z.zip", "busybird-20260304T000003Z-damaged.zip"], names);

        await server.Api.PostAsync("timelines/home/ack.json");
        var repaired = await server.Api.PostAsync("api/repair?delete=1");
        Assert.Equal("""{"error":null,"recovered":1,"deleted":0,"damaged":[]}""", repaired.Text);
        await server.RestartAsync();
        Assert.Contains("Pay 100", (await server.Api.GetAsync("timelines/home/statuses.json?ack_state=acked")).Text);
        Assert.Equal(HttpStatusCode.OK, (await server.Api.GetAsync("healthz")).Status);
    }

    [Fact]
    public async Task What_no_backup_has_is_named_and_deleted_only_on_request()
    {
        await using var server = await StartWithFlippedBitAsync(length: 20_000);
        Directory.CreateDirectory(server.Folder.File("backups"));
        await File.WriteAllTextAsync(server.Folder.File("backups/busybird-20200101T000000Z.zip"), "no zip");

        var listed = await server.Api.PostAsync("api/repair");
        Assert.EndsWith("""0,"damaged":[{"timeline":"home","id":"flipped"}]}""", listed.Text);

        await server.Api.PostAsync("api/repair?delete=1");
        Assert.Equal(["whole"], await server.Api.IdsAsync());
        Assert.Equal(HttpStatusCode.OK, (await server.Api.GetAsync("healthz")).Status);
    }

    [Fact]
    public async Task A_body_that_was_garbled_in_format_1_is_known_as_damaged_after_the_upgrade()
    {
        using var store = new OpenStore();
        await store.AddAsync(Statuses(length: 100));
        store.Close();
        Format1Writer.Downgrade(store.Folder.Path);
        BitRot.Replace(store.Folder, "Pay 100", "Pay\"100");

        store.Open();

        Assert.Contains("\"damaged\":true", store.Json(store.Statuses.Find(store.A.Id, "flipped")!));
    }

    [Fact]
    public async Task A_placeholder_from_a_mirrored_server_does_not_replace_the_real_body()
    {
        using var store = new OpenStore();
        await store.AddAsync(Statuses(length: 100));
        var entry = store.Statuses.Find(store.A.Id, "flipped")!;

        await store.Intake.TakeOverAsync(store.A, [JsonElement.Parse(PlaceholderBody.For(entry))], mirror: true);

        Assert.Contains("Pay 100", store.Json(store.Statuses.Find(entry.Sequence)!));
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

    private static void FlipBit(ScratchFolder folder) => BitRot.Replace(folder, "Pay 100", "Pay 900");
}
