using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Dashboard.Reading;
using BusyBirdNet.Tests.Api;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Dashboard;

/// <summary>Marks that a browser sends long after they were made.</summary>
public sealed class LateMarkTests : ServerTest
{
    private const long Minute = 60_000;
    private const long Year = 365 * 24 * 60 * Minute;

    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2026, 5, 1, 8, 0, 0, TimeSpan.Zero));

    [Fact]
    public async Task A_late_mark_gives_way_only_to_a_later_change_of_that_mark_also_after_a_restart()
    {
        await Server.RestartAsync(clock: clock);
        await Api.AddManyAsync(4);
        long[] keys = [1, 2, 3, 4];
        var lastContact = clock.GetUtcNow().ToUnixTimeMilliseconds();

        // The phone makes its marks ten minutes after it was cut off, between these two rounds.
        clock.Advance(TimeSpan.FromMinutes(5));
        await ChangeAndChangeBackAsync(1, entry => entry.WithStar(true).WithAck(clock.GetUtcNow()));
        clock.Advance(TimeSpan.FromMinutes(15));
        await ChangeAndChangeBackAsync(2, entry => entry.WithAck(clock.GetUtcNow()));
        await ChangeAndChangeBackAsync(3, entry => entry.WithStar(true));
        await MarkAsync(new { keys = keys[3..], pin = "red" });
        await Server.RestartAsync(clock: clock);
        clock.Advance(TimeSpan.FromMinutes(10));

        var age = new MarkAge(lastContact, SinceContact: 10 * Minute, Waited: 20 * Minute);
        await MarkAsync(
            new
            {
                keys,
                acked = true,
                age,
            }
        );
        await MarkAsync(
            new
            {
                keys,
                starred = true,
                age,
            }
        );
        await MarkAsync(
            new
            {
                keys,
                pin = "blue",
                age,
            }
        );

        var entries = Server.Get<IStatusStore>().FindAll(keys).ToList();
        Assert.Equal([true, false, true, true], entries.Select(entry => entry.IsAcked));
        Assert.Equal([true, true, false, true], entries.Select(entry => entry.IsStarred));
        Assert.Equal([PinColor.Blue, PinColor.Blue, PinColor.Blue, PinColor.Red], entries.Select(entry => entry.Pin));

        // They were read only now, which is later too. A released page sends no age, and is obeyed.
        await MarkAsync(
            new
            {
                keys,
                acked = false,
                age,
            }
        );
        Assert.Equal(3, (await Api.IdsAsync("ack_state=acked")).Length);
        await MarkAsync(new { keys, acked = false });
        Assert.Empty(await Api.IdsAsync("ack_state=acked"));
    }

    [Theory]
    [InlineData(10 * Minute, 20 * Minute, 5 * Minute, false)]
    [InlineData(10 * Minute, 20 * Minute, 15 * Minute, true)]
    [InlineData(10 * Minute, -Year, 15 * Minute, true)]
    [InlineData(Year, 20 * Minute, 15 * Minute, true)]
    [InlineData(-Year, 20 * Minute, -Minute, false)]
    [InlineData(10 * Minute, Year, -Minute, false)]
    [InlineData(10 * Minute, 20 * Minute, Year, false)]
    public void A_clock_that_is_set_meanwhile_neither_undoes_a_later_change_nor_yields_to_one_that_was_seen(
        long sinceContact,
        long waited,
        long changedAfterContact,
        bool givesWay
    )
    {
        const long LastContact = 50 * Year;
        var age = new MarkAge(LastContact, sinceContact, waited);
        Assert.Equal(givesWay, age.IsBefore(LastContact + changedAfterContact, now: LastContact + (30 * Minute)));
    }

    private async Task MarkAsync(object mark) => _ = (await Server.PostAsScriptAsync("mark", mark)).Ok;

    private async Task ChangeAndChangeBackAsync(long key, Func<StatusEntry, StatusEntry> change)
    {
        var store = Server.Get<IStatusStore>();
        var before = store.Find(key)!;
        await store.UpdateAsync(() => store.FindAll([key]), change);
        await store.UpdateAsync(() => store.FindAll([key]), _ => before);
    }
}
