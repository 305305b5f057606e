using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Tests.Storage;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Core.Timelines;

public sealed class RetentionTests : IDisposable
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly OpenStore store = new(keepAcked: 1);

    public void Dispose() => store.Dispose();

    [Fact]
    public async Task A_reader_who_never_pauses_still_gets_old_acks_trimmed_and_keeps_the_recent_ones()
    {
        const int Acks = 60;
        await store.AddAsync(Enumerable.Range(0, Acks).Select(number => $$"""{"id":{{number}}}"""));

        for (var number = 0; number < Acks; number++)
        {
            await AckUndoablyAsync($"{number}");
            store.Clock.Advance(TimeSpan.FromMinutes(3));

            // Three acks fall within the undo window, and seven within two windows.
            await Waiting.UntilAsync(() => AckedIds().Count <= 7);
            var recent = Enumerable.Range(0, number + 1).TakeLast(3).Select(id => $"{id}");
            Assert.Empty(recent.Except(AckedIds()));
        }
    }

    // The second ack falls at the start, in the middle and at the end of the window that the first one opened.
    [Theory]
    [InlineData(0)]
    [InlineData(300)]
    [InlineData(599)]
    public async Task An_ack_can_be_undone_for_all_of_its_ten_minutes_whatever_arrives(int secondsAfterFirstAck)
    {
        await store.AddAsync("""{"id":"first"}""", """{"id":"a"}""", """{"id":"b"}""", """{"id":"c"}""");
        await AckUndoablyAsync("first");
        store.Clock.Advance(TimeSpan.FromSeconds(secondsAfterFirstAck));
        await AckUndoablyAsync("a", "b", "c");

        store.Clock.Advance(Retention.UndoWindow - Second);
        await store.AddAsync("""{"id":"arrival"}""");
        await store.Acks.AckAsync(store.A, new AckRequest(["arrival"]));

        Assert.Equal(3, await store.Acks.UnackAsync(() => store.Statuses.FindAll(store.A.Id, ["a", "b", "c"])));
    }

    [Fact]
    public async Task Old_acks_are_trimmed_at_once_while_a_recent_one_is_spared()
    {
        await store.AddAsync("""{"id":"a"}""", """{"id":"b"}""");
        await AckUndoablyAsync("a", "b");

        await store.AddAsync("""{"id":"old","busybird":{"acked_at":"2020-01-01"}}""");

        Assert.Equal(["b", "a"], AckedIds());
    }

    [Fact]
    public async Task Once_the_reader_stops_the_timeline_comes_down_to_its_limit_and_stays_there()
    {
        await store.AddAsync("""{"id":"a"}""", """{"id":"b"}""", """{"id":"c"}""", """{"id":"d"}""");
        await AckUndoablyAsync("a");
        store.Clock.Advance(Second);
        await AckUndoablyAsync("b", "c");

        store.Clock.Advance(2 * Retention.UndoWindow);
        await Waiting.UntilAsync(() => AckedIds().Count == 1);
        await store.AddAsync("""{"id":"e"}""");
        await store.Acks.AckAsync(store.A, new AckRequest());

        Assert.Equal(["e"], AckedIds());
    }

    [Theory]
    [InlineData("2099-01-01")]
    [InlineData("2026-03-04T05:16:07Z")]
    public async Task An_ack_that_a_script_dated_in_the_future_does_not_push_out_what_was_just_read(string time)
    {
        await store.AddAsync("""{"id":"read"}""");
        await store.AddAsync($$$"""{"id":"future","busybird":{"acked_at":"{{{time}}}"}}""");

        await store.Acks.AckAsync(store.A, new AckRequest(["read"]));

        Assert.Equal(["read"], AckedIds());
    }

    [Fact]
    public async Task After_the_clock_is_set_back_what_is_read_is_kept()
    {
        await store.AddAsync("""{"id":"a"}""", """{"id":"b"}""");
        await store.Acks.AckAsync(store.A, new AckRequest(["a"]));

        store.Clock.AdjustTime(store.Clock.GetUtcNow().AddYears(-1));
        await store.Acks.AckAsync(store.A, new AckRequest(["b"]));

        Assert.Equal(["b"], AckedIds());
    }

    [Fact]
    public async Task A_clock_set_back_an_hour_does_not_trim_that_hours_reading_before_older_reading()
    {
        await store.AddAsync("""{"id":"recent"}""");
        await store.Acks.AckAsync(store.A, new AckRequest());

        store.Clock.AdjustTime(store.Clock.GetUtcNow().AddHours(-1));
        await store.AddAsync("""{"id":"old","busybird":{"acked_at":"2026-02-01"}}""");

        Assert.Equal(["recent"], AckedIds());
    }

    private Task<IReadOnlyList<StatusEntry>> AckUndoablyAsync(params string[] ids) =>
        store.Acks.AckUndoablyAsync(() => store.Statuses.FindAll(store.A.Id, ids));

    private List<string> AckedIds()
    {
        var acked = new StatusQuery(store.A.Id) { AckState = AckState.Acked };
        return [.. store.Statuses.List(acked, int.MaxValue).Select(entry => entry.Id)];
    }
}
