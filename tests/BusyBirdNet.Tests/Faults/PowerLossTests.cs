using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Faults;

public sealed class PowerLossTests
{
    // There are enough kinds of document that their list spans sectors of LiteDB's header page.
    private static readonly string[] Kinds = [.. "abcdefghijkl".Select(letter => new string(letter, 50))];

    [Fact]
    public async Task A_power_cut_at_any_moment_keeps_every_answered_write_and_all_or_none_of_the_next()
    {
        var cuts = 0;
        var histories = LongRun.IsOn ? 12 : 1;
        for (var history = 0; history < histories; history++)
        {
            cuts += await CutPowerThroughoutAsync(history);
        }

        LongRun.Say($"{cuts} power cuts");
    }

    /// <summary>
    /// Records a history, and recovers from power cuts before each sync and at random. Returns how many.
    /// </summary>
    private static async Task<int> CutPowerThroughoutAsync(int history)
    {
        var random = new Random((LongRun.Seed * 100) + history);
        var disk = new RecordingDisk();
        var answered = await MakeHistoryAsync(disk, random);
        var randomMoments = Enumerable.Range(0, 20).Select(_ => random.Next(disk.Now));
        var cutsPerMoment = LongRun.IsOn ? 3 : 1;

        var cuts = 0;
        foreach (var moment in disk.BeforeSyncs.Concat(randomMoments))
        {
            var last = answered.FindLastIndex(answer => answer.Moment <= moment);
            string[] allowed = [.. answered.Skip(last).Take(2).Select(answer => answer.State)];
            for (var cut = 0; cut < cutsPerMoment; cut++)
            {
                var error = await Record.ExceptionAsync(() => RecoverAsync(disk, moment, random, allowed));
                Assert.True(error is null, $"Seed {LongRun.Seed}, history {history}, moment {moment}: {error}");
                cuts++;
            }
        }

        return cuts;
    }

    private static async Task RecoverAsync(RecordingDisk disk, int moment, Random random, string[] allowed)
    {
        using var folder = new ScratchFolder();
        disk.CutPower(moment, folder.Path, random);
        using (var store = LiteStore.Open(folder.Path))
        {
            Assert.True(
                allowed.Contains(State(store)),
                "The store is as it was neither after the last answered write nor after the next."
            );
            await store.Documents.WriteAsync("later", "key", "It can be written to.");
        }

        Assert.Empty(LiteStore.Check(folder.Path).Problems);
    }

    /// <summary>Gives the state after each write, with the moment at which that was answered.</summary>
    private static async Task<List<(int Moment, string State)>> MakeHistoryAsync(RecordingDisk disk, Random random)
    {
        using var store = new OpenStore(disk: disk);
        List<(int, string)> answered = [(0, State(store.Get<LiteStore>()))];
        for (var step = 0; step < 48; step++)
        {
            await WriteStepAsync(store, step, random);
            answered.Add((disk.Now, State(store.Get<LiteStore>())));
        }

        return answered;
    }

    private static Task WriteStepAsync(OpenStore store, int step, Random random)
    {
        string[] SomeIds() => [.. store.Ids().Where(_ => random.Next(4) == 0)];

        switch (step % 12)
        {
            case 0 or 4 or 8:
                var numbers = Enumerable.Range(0, random.Next(1, 40));
                return store.AddAsync(numbers.Select(number => RandomStatus($"{step}.{number}", random)));
            case 1:
                return store.Acks.AckAsync(store.A, new AckRequest(SomeIds(), null, int.MinValue));
            case 2 or 6 or 9:
                return store.Get<LiteStore>().Documents.WriteAsync(Kinds[step / 4], "key", step);
            case 3:
                var edits = SomeIds().Select(id => JsonElement.Parse(RandomStatus(id, random)));
                return store.Intake.EditAsync(store.A, [.. edits]);
            case 5 or 10:
                return store.Statuses.DeleteAsync(store.A.Id, SomeIds());
            case 11 when step % 24 == 23:
                return store.Get<LiteStore>().CompactAsync(default);
            default:
                // Stopping makes a checkpoint.
                return Task.Run(store.Restart);
        }
    }

    private static string RandomStatus(string id, Random random)
    {
        var revision = random.Next();
        var length = random.Next(3) == 0 ? random.Next(12_000) : 300;
        return JsonSerializer.Serialize(new { id, text = $"{id} {revision} {new string('x', length)}" });
    }

    /// <summary>All that the store holds, as one text to compare.</summary>
    private static string State(LiteStore store)
    {
        var entries = store.Statuses.List(new StatusQuery(1, 2), int.MaxValue);
        var statuses = entries.Select(entry => store.Statuses.Load(entry)!.Value.ToJson().GetRawText());
        var documents = Kinds.Select(kind => string.Join(',', store.Documents.ReadAll<int>(kind)));
        return string.Join('\n', [.. statuses, .. documents, store.Statuses.Counts(1).Total]);
    }
}
