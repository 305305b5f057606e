using System.Net;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Storage.Index;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Faults;

public sealed class DamageTests
{
    private const int Count = 300;
    private const int SectorSize = 512;

    private static IEnumerable<string> Statuses => Enumerable.Range(0, Count).Select(NewStatus);

    [Fact]
    public async Task Whichever_page_is_spoiled_the_check_finds_it_or_nothing_was_lost_and_the_file_is_left_alone()
    {
        using var store = new OpenStore();
        await store.AddAsync(Statuses);
        var expected = ReadAll(store.Statuses);
        store.Close();
        var path = store.Folder.File(Database.FileName);
        var random = new Random(LongRun.Seed);
        var intact = await File.ReadAllBytesAsync(path);
        var pages = (intact.AsSpan().LastIndexOfAnyExcept((byte)0) / LitePage.Size) + 1;
        var found = 0;
        foreach (var (page, harm) in ChooseHarms(pages, random))
        {
            using var folder = new ScratchFolder();
            var damaged = Damage(intact, page, harm, random);
            await File.WriteAllBytesAsync(folder.File(Database.FileName), damaged);
            var report = await Task.Run(() => LiteStore.Check(folder.Path, folder.File("salvage")))
                .WaitAsync(Waiting.Deadline);
            var readable = await Task.Run(() => TryReadAll(folder.Path)).WaitAsync(Waiting.Deadline);

            var nothingWasLost = readable?.SequenceEqual(expected) ?? false;
            Assert.True(report.Problems.Count > 0 || nothingWasLost, $"Page {page}, {harm}: damage went unseen.");

            var afterwards = await File.ReadAllBytesAsync(folder.File(Database.FileName));
            Assert.True(afterwards.AsSpan().SequenceEqual(damaged), $"Page {page}, {harm}: the file was changed.");
            Assert.Equal(report.Statuses, TryReadAll(folder.File("salvage"))!.Intersect(expected).Count());
            if (report.Problems.Count > 0)
            {
                found++;
            }
        }

        Assert.InRange(found, pages / 2, int.MaxValue);
    }

    [Fact]
    public async Task Damage_that_a_running_server_meets_stops_its_writing_and_names_the_check()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.AddAsync($"[{string.Join(',', Statuses)}]");
        await server.RestartAsync();
        var path = server.Folder.File(Database.FileName);
        var damaged = Blank(path, "Body 150 ");
        await server.RestartAsync();

        var page = await server.Api.GetAsync("timelines/home/statuses.json?max_id=s150&count=1");
        Assert.Contains("damaged on the disk", page.Ok.Text);

        var posted = await server.Api.PostAsync("timelines/home/statuses.json", "{}");
        posted.AssertRefused(HttpStatusCode.ServiceUnavailable, "is damaged");
        (await server.Api.PostAsync("api/compact")).AssertRefused(HttpStatusCode.ServiceUnavailable, "is damaged");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await server.Api.GetAsync("healthz")).Status);
        Assert.Equal(["s299"], await server.Api.IdsAsync("max_id=s299&count=1"));

        await server.RestartAsync();
        (await server.Api.PostAsync("api/compact")).AssertRefused(HttpStatusCode.ServiceUnavailable, "is damaged");
        Assert.Equal(damaged, await File.ReadAllBytesAsync(path));
    }

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(long.MaxValue, 0)]
    [InlineData(0, 64)]
    public void A_block_with_an_impossible_number_or_slot_is_damage(long number, byte slot)
    {
        byte[] bytes = [slot, .. EntryRow.Of(new StatusEntry { Utf8Id = [] }).Bytes[1..]];
        Assert.Throws<InvalidDataException>(() => new EntryBlock(number, bytes));
    }

    [Fact]
    public async Task A_blank_page_amid_the_log_is_refused_and_not_passed_over()
    {
        using var store = new OpenStore();
        await store.AddAsync(Statuses);
        using var copy = new ScratchFolder();
        foreach (var name in (string[])[Database.FileName, Database.LogName])
        {
            File.Copy(store.Folder.File(name), copy.File(name));
        }

        var damaged = Blank(copy.File(Database.LogName), "Body 150 ");
        Assert.Contains("is damaged", Assert.Throws<RefusedException>(() => LiteStore.Open(copy.Path)).Message);
        Assert.Contains("of busybird-log.db is blank", Assert.Single(LiteStore.Check(copy.Path).Problems));
        Assert.Equal(damaged, await File.ReadAllBytesAsync(copy.File(Database.LogName)));
    }

    [Fact]
    public async Task The_command_says_what_is_wrong_and_how_to_restore_and_salvages_the_rest()
    {
        using var store = new OpenStore();
        await store.AddAsync(Statuses);
        store.Close();
        string[] check = ["check", "--data", store.Folder.Path];
        var intactReport = await ServerProcess.RunAsync(check);
        Assert.Matches(@"^\(0, The store is sound: 300 statuses in 1\.0 MB\.\s+, \)$", $"{intactReport}");

        Blank(store.Folder.File(Database.FileName), "Body 150 ");
        Directory.CreateDirectory(store.Folder.File("backups"));
        var backup = store.Folder.File("backups/busybird-20260304T050607Z.zip");
        await File.WriteAllTextAsync(backup, "");
        await File.WriteAllTextAsync(store.Folder.File("custom.css"), "p {}");
        var (code, output, errors) = await ServerProcess.RunAsync(check);
        Assert.Equal((1, $"The store in {store.Folder.Path} is damaged; it was left as it is."), (code, errors.Trim()));
        Assert.Matches(@"The status 's150' cannot be read\. Page \d+ of busybird\.db is blank\.", output);
        Assert.Contains($"busybird restore \"{backup}\" --data", output);

        using var salvage = new ScratchFolder();
        Assert.Equal(0, (await ServerProcess.RunAsync([.. check, "--salvage", salvage.Path])).Code);

        var salvaged = TryReadAll(salvage.Path)!.Count;
        var stylesheet = await File.ReadAllTextAsync(salvage.File("custom.css"));
        Assert.Equal((Count - 1, "p {}"), (salvaged, stylesheet));

        var salvagedAgain = await ServerProcess.RunAsync([.. check, "--salvage", salvage.Path]);
        Assert.Contains("not an empty folder", salvagedAgain.Errors);
    }

    // Every fiftieth is longer than a page.
    private static string NewStatus(int number)
    {
        var padding = new string('x', number % 50 == 0 ? 9_000 : 400);
        return JsonSerializer.Serialize(new { id = $"s{number}", text = $"Body {number} {padding}" });
    }

    /// <summary>Every harm to every page in the long run, and a random third of them otherwise.</summary>
    private static IEnumerable<(int Page, Harm Harm)> ChooseHarms(int pages, Random random)
    {
        for (var page = 0; page < pages; page++)
        {
            foreach (var harm in Enum.GetValues<Harm>())
            {
                if (LongRun.IsOn || random.Next(3) == 0)
                {
                    yield return (page, harm);
                }
            }
        }
    }

    private static List<string> ReadAll(IStatusStore store) =>
        [.. store.List(new StatusQuery(1), int.MaxValue).Select(entry => $"{store.Load(entry)?.ToJson()}")];

    private static List<string>? TryReadAll(string folder)
    {
        try
        {
            using var store = LiteStore.Open(folder);
            return ReadAll(store.Statuses);
        }
        catch (Exception error) when (error is RefusedException or JsonException)
        {
            return null;
        }
    }

    /// <summary>Fills the page that holds the text with zeros, and returns the whole file as it then is.</summary>
    private static byte[] Blank(string path, string textOnPage)
    {
        var bytes = File.ReadAllBytes(path);
        var start = bytes.AsSpan().IndexOf(Encoding.UTF8.GetBytes(textOnPage)) / LitePage.Size * LitePage.Size;
        bytes.AsSpan(start, LitePage.Size).Clear();
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, bytes.AsSpan(start, LitePage.Size), start);
        return bytes;
    }

    private static byte[] Damage(byte[] intact, int page, Harm harm, Random random)
    {
        var bytes = intact.ToArray();
        var target = bytes.AsSpan(page * LitePage.Size, LitePage.Size);
        if (harm is Harm.BlankSector or Harm.GarbledSector)
        {
            var sector = random.Next(LitePage.Size / SectorSize);
            target = target.Slice(sector * SectorSize, SectorSize);
        }

        target.Clear();
        if (harm is Harm.Garbled or Harm.GarbledSector)
        {
            random.NextBytes(target);
        }

        return harm == Harm.CutOff ? bytes[..(page * LitePage.Size)] : bytes;
    }

    private enum Harm
    {
        Blank,
        Garbled,
        BlankSector,
        GarbledSector,
        CutOff,
    }
}
