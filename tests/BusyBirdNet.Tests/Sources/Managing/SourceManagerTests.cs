using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Managing;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Sources.Managing;

public sealed class SourceManagerTests : PollingTest
{
    private SourceManager Manager => Services.GetRequiredService<SourceManager>();

    [Fact]
    public async Task Statuses_move_there_and_back_with_their_state_and_do_not_come_again()
    {
        var source = await AddFeedAsync("a", "b", "c");
        var other = await Timelines.PutAsync("other", SettingsJson.Empty);
        await UpdateAsync(0, entry => entry.WithStar(true) with { Level = 3, Pin = PinColor.Red });
        await UpdateAsync(1, entry => entry.AsOpened().WithAck(Clock.GetUtcNow()));
        var before = States(Home);

        Assert.Equal(3, (await MoveAsync(source, other)).Moved);
        Assert.Equal(before, States(other));
        Assert.Empty(Entries());

        await MoveAsync(source, Home);
        Assert.Equal(before, States(Home));
        Assert.Empty(Entries(other));
        Site.Serve("/feed", StandInSite.Rss("d", "a", "b", "c"));
        Assert.Equal(1, await RefreshAsync(source));
    }

    [Fact]
    public async Task A_move_that_was_cut_off_is_finished_at_the_next_start()
    {
        var source = await AddFeedAsync("a", "b");
        var other = await Timelines.PutAsync("other", SettingsJson.Empty);
        var move = new PendingMove(source.Id, Home.Id, Deletes: false);
        await Store.Documents.WriteAsync(PendingMove.Kind, move.Key(), move);
        await ChangeAsync(source, new { }, other);
        var first = Store.Statuses.Load(Entries()[0])!.Value;
        await Store.Statuses.AddAsync([first with { Entry = first.Entry with { TimelineId = other.Id } }], false);
        await UpdateAsync(0, entry => entry.WithStar(true));
        var before = States(Home);

        await RestartAsync();

        Assert.Equal(before, States(other));
        Assert.Empty(Entries());
        Assert.Empty(Store.Documents.ReadAll<PendingMove>(PendingMove.Kind));
    }

    [Fact]
    public async Task A_refused_move_leaves_the_statuses_and_the_source_working()
    {
        var source = await AddFeedAsync("a");
        var other = await Timelines.PutAsync("other", SettingsJson.Empty);
        await Catalog.AddAsync(other, source.Settings);

        await Assert.ThrowsAsync<RefusedException>(() => MoveAsync(source, other));

        Assert.Equal(["a"], Titles());
        Assert.Equal(0, await RefreshAsync(source));
    }

    [Fact]
    public async Task Removing_a_source_with_its_statuses_spares_starred_and_pinned_ones()
    {
        var source = await AddFeedAsync("a", "b", "c");
        await UpdateAsync(0, entry => entry.WithStar(true));
        await UpdateAsync(2, entry => entry with { Pin = PinColor.Blue });

        Assert.Equal(1, await Manager.RemoveAsync(source.Id, deleteStatuses: true));
        Assert.Equal(["a", "c"], Titles());
    }

    [Fact]
    public async Task A_new_level_reaches_what_is_unacked_and_a_rule_keeps_the_last_word()
    {
        var rules = RuleSet.Read(JsonElement.Parse("""{"rules":[{"when":"owl","setLevel":-1}]}"""), "");
        await Services.GetRequiredService<RuleBook>().ChangeAsync(Home, _ => rules);
        var source = await AddFeedAsync("wren", "owl", "tern");
        await UpdateAsync(2, entry => entry.WithAck(Clock.GetUtcNow()));

        var changes = JsonElement.Parse("""{"level":2}""");
        await Manager.ChangeAsync(source.Id, changes, moveTo: null, new StatusEffects(Relevel: true));

        Assert.Equal([2, -1, 0], Entries().Select(entry => entry.Level));
        Assert.Equal("source +2, rule 'owl' set -1", Ruling.Explain(Entries()[1]));
    }

    [Fact]
    public async Task A_feed_starts_with_its_latest_by_date_and_later_polls_bring_all_that_is_new()
    {
        static string Item(int day) => $"<item><title>{day}</title><pubDate>2020-01-0{day}T00:00:00Z</pubDate></item>";
        string Serve(int days) =>
            Site.Serve(
                "/feed",
                $"<rss><channel>{string.Concat(Enumerable.Range(1, days).Select(Item))}</channel></rss>"
            );

        var source = await Catalog.AddAsync(Home, new() { Url = Serve(4), Paused = true }, unreadAtFirst: 2);
        await RestartAsync();
        await RefreshAsync(source);
        Serve(7);
        await RefreshAsync(source);

        Assert.Equal(["7", "6", "5", "4", "3", "2", "1"], Titles());
        Assert.Equal(5, Store.Statuses.Counts(Home.Id).Total);
        Assert.All(Entries().TakeLast(2), entry => Assert.True(entry.Traits.HasFlag(StatusTraits.AckedInBulk)));
    }

    private async Task<Source> AddFeedAsync(params string[] titles)
    {
        var source = await AddPausedAsync(Site.Serve("/feed", StandInSite.Rss(titles)));
        await RefreshAsync(source);
        return source;
    }

    private Task<AffectedStatuses> MoveAsync(Source source, Timeline target) =>
        Manager.ChangeAsync(source.Id, SettingsJson.Empty, target, new StatusEffects(Move: true));

    private async Task UpdateAsync(int position, Func<StatusEntry, StatusEntry> change) =>
        await Store.Statuses.UpdateAsync(() => [Entries()[position]], change);

    private List<StatusEntry> States(Timeline timeline) =>
        [.. Entries(timeline).Select(entry => entry with { Sequence = 0, TimelineId = 0 })];
}
