using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Faults;

public sealed class PowerLossTests
{
    // Enough that their list spans sectors of LiteDB's header page.
    private static readonly string[] Kinds = [.. "abcdefghijkl".Select(letter => new string(letter, 50))];

    [Fact]
    public async Task A_power_cut_at_any_moment_keeps_every_answered_write_and_all_or_none_of_the_next()
    {
        var cuts = 0;
        for (var history = 0; history < (LongRun.IsOn ? 12 : 1); history++)
        {
            var (random, disk) = (new Random((LongRun.Seed * 100) + history), new RecordingDisk());
            var answered = await MakeHistoryAsync(disk, random);
            var moments = disk.BeforeSyncs.Concat(Enumerable.Range(0, 20).Select(_ => random.Next(disk.Now)));
            foreach (var moment in moments.SelectMany(moment => Enumerable.Repeat(moment, LongRun.IsOn ? 3 : 1)))
            {
                var last = answered.FindLastIndex(answer => answer.Moment <= moment);
                var fault = await Record.ExceptionAsync(() =>
                    RecoverAsync(disk, moment, random, [.. answered.Skip(last).Take(2).Select(answer => answer.State)])
                );
                Assert.True(fault is null, $"Seed {LongRun.Seed}, history {history}, moment {moment}: {fault}");
                cuts++;
            }
        }

        LongRun.Say($"{cuts} power cuts");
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
        string[] Some() => [.. store.Ids().Where(_ => random.Next(4) == 0)];
        string Status(string id) =>
            JsonSerializer.Serialize(
                new
                {
                    id,
                    text = $"{id} {random.Next()} {new string('x', random.Next(3) == 0 ? random.Next(12_000) : 300)}",
                }
            );

        for (var step = 0; step < 48; step++)
        {
            await (
                (step % 12) switch
                {
                    0 or 4 or 8 => store.AddAsync(
                        Enumerable.Range(0, random.Next(1, 40)).Select(number => Status($"{step}.{number}"))
                    ),
                    1 => store.Acks.AckAsync(store.A, new AckRequest(Some(), null, int.MinValue)),
                    2 or 6 or 9 => store.Get<LiteStore>().Documents.WriteAsync(Kinds[step / 4], "key", step),
                    3 => store.Intake.EditAsync(store.A, [.. Some().Select(id => JsonElement.Parse(Status(id)))]),
                    5 or 10 => store.Statuses.DeleteAsync(store.A.Id, Some()),

                    // Stopping makes a checkpoint.
                    7 => Task.Run(store.Restart),
                    _ => step % 24 == 23 ? store.Get<LiteStore>().CompactAsync(default) : Task.Run(store.Restart),
                }
            );
            answered.Add((disk.Now, State(store.Get<LiteStore>())));
        }

        return answered;
    }

    private static string State(LiteStore store) =>
        string.Join(
            '\n',
            [
                .. store
                    .Statuses.List(new StatusQuery(1, 2), int.MaxValue)
                    .Select(entry => store.Statuses.Load(entry)!.Value.ToJson().GetRawText()),
                .. Kinds.Select(kind => string.Join(',', store.Documents.ReadAll<int>(kind))),
                store.Statuses.Counts(1).Total,
            ]
        );
}
