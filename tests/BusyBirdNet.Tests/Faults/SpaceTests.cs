using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Faults;

public sealed class SpaceTests
{
    [Fact]
    public async Task Space_that_retention_frees_is_used_again()
    {
        using var store = new OpenStore(keepAcked: 500);
        var sizes = new List<long>();
        for (var round = 0; round < 12; round++)
        {
            await store.AddAsync(Batch(round, 500));
            await store.Acks.AckAsync(store.A, new AckRequest(null, null, int.MinValue));
            store.Clock.Advance(TimeSpan.FromSeconds(1));
            store.Restart();
            sizes.Add(new FileInfo(store.Folder.File(Database.FileName)).Length);
        }

        // Nine more rounds bring four and a half times what the file holds; only their ids are remembered.
        Assert.InRange(sizes[^1], sizes[2], sizes[2] * 1.25);
    }

    [Fact]
    public async Task Compaction_gives_space_back_while_reads_go_on_and_changes_nothing_else()
    {
        using var store = new OpenStore();
        await store.AddAsync(Batch(0, 3_000));
        await store.Statuses.DeleteAsync(store.A.Id, [.. store.Ids().Where((_, place) => place % 10 != 0)]);
        var edit = JsonElement.Parse($$"""{"id":"{{store.Ids()[0]}}","text":"Edited."}""");
        await store.Intake.EditAsync(store.A, [edit]);
        string State() =>
            string.Concat(store.Statuses.List(new StatusQuery(store.A.Id), int.MaxValue).Select(store.Json))
            + store.Statuses.Identity
            + store.Statuses.Knows(store.A.Id, "0.5");
        var before = State();

        var compaction = store.Get<LiteStore>().CompactAsync(default);
        do
        {
            Assert.Equal(before, State());
        } while (!compaction.IsCompleted);

        var size = await compaction;
        Assert.InRange(size.After, 1, size.Before / 4);
        Assert.Equal(before, State());
        store.Restart();
        Assert.Equal(before, State());
        Assert.Equal(1, await store.AddAsync("{}"));
    }

    [Fact]
    public async Task The_command_compacts_a_running_server()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.AddManyAsync(5);
        var (code, output, _) = await ServerProcess.RunAsync(["compact", "--server", server.Address.AbsoluteUri]);
        Assert.Equal(0, code);
        Assert.EndsWith("and now takes 1.0 MB.", output.Trim(), StringComparison.Ordinal);
        Assert.Equal(5, (await server.Api.IdsAsync()).Length);
    }

    private static IEnumerable<string> Batch(int round, int count)
    {
        for (var i = 0; i < count; i++)
        {
            var id = $"{round}.{i}";
            var padding = new string('x', 1_000 + (i * 37 % 2_000));
            yield return JsonSerializer.Serialize(new { id, text = $"{id} {padding}" });
        }
    }
}
