using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>What every type promises, each against a stand-in for its network.</summary>
public class ContractTests : FakeClockTest
{
    // A page has no backlog to page through, and mail is not HTTP. Each has tests of its own.
    public static TheoryData<string> Networks =>
        [.. SourceTypes.All.Select(kind => kind.Name).Except(["page", "mail"]), "twitter-xml"];

    [Theory]
    [MemberData(nameof(Networks))]
    public async Task A_backlog_arrives_once_through_limits_faults_a_dead_token_and_restarts(string name)
    {
        var (network, source) = await OpenAsync(name);
        var first = Numbers();
        Assert.InRange(first.Length, 20, 45);
        Assert.Equal(Enumerable.Range(first[0], 141 - first[0]), first);

        network.Count += 500;
        Fault[] faults = [Fault.RateLimit, Fault.ServerError, Fault.CutOff, Fault.EndsEarly, Fault.ExpiredToken];
        foreach (var fault in faults)
        {
            network.Faults.Enqueue(Fault.None);
            network.Faults.Enqueue(fault);
            if (fault is Fault.CutOff or Fault.EndsEarly)
            {
                // A read that is cut off is tried once more.
                network.Faults.Enqueue(fault);
            }

            var failure = await PollUntilAsync(source, () => network.Faults.Count == 0);

            // Bluesky mends a dead token by itself, and 10Centuries need not show one until the next poll.
            Assert.True(failure is not null || fault == Fault.ExpiredToken, $"{fault} went unnoticed.");
            await RestartAsync();
            await RecoverFromAsync(network, source, fault);
            network.Count += 7;
        }

        Assert.Null(await PollUntilAsync(source, () => Entries().Count >= network.Count + 1 - first[0]));
        Assert.Equal(0, await RefreshAsync(source));
        Assert.Equal(Enumerable.Range(first[0], network.Count + 1 - first[0]), Numbers());
        Assert.Equal((null, null, false), (Health(source).Error, Health(source).Gap, Health(source).NeedsLogin));

        var progress = Store.Documents.ReadAll<JsonElement>("sourceProgress");
        Assert.DoesNotContain("hunter2", string.Concat(Warnings) + string.Concat(Statuses()) + string.Concat(progress));
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public async Task A_server_that_cannot_reach_back_is_said_to_have_left_a_gap(string name)
    {
        var (network, source) = await OpenAsync(name);
        network.Count = 440;
        network.Memory = 170;

        await PollUntilAsync(source, () => Health(source).Gap is not null);
        await RefreshAsync(source);

        Assert.Equal(Enumerable.Range(271, 170), Numbers().Where(number => number > 140));

        var notices = Texts().Count(text => text.StartsWith("Some statuses may be missing.", StringComparison.Ordinal));
        Assert.Equal(name == "feed" ? 0 : 1, notices);
    }

    [Theory]
    [InlineData("feed")]
    [InlineData("twtxt")]
    [InlineData("appnet")]
    [InlineData("pnut")]
    [InlineData("10centuries")]
    [InlineData("mastodon")]
    [InlineData("bluesky")]
    [InlineData("busybird")]
    public async Task An_edit_and_its_undoing_change_the_status_and_leave_it_acked(string name)
    {
        var (network, source) = await OpenAsync(name);
        await Store.Statuses.UpdateAsync(() => Entries(), entry => entry.WithAck(Time.GetUtcNow()));
        var before = Texts();

        network.Edited.Add(138);
        Assert.Equal(0, await RefreshAsync(source));
        Assert.Equal(before.Select(text => text == "post 138" ? "post 138 edited" : text), Texts());

        network.Edited.Clear();
        await RefreshAsync(source);
        Assert.Equal(before, Texts());
        Assert.All(Entries(), entry => Assert.True(entry.IsAcked));
    }

    [Theory]
    [InlineData("appnet")]
    [InlineData("pnut")]
    public async Task A_deleted_post_goes_or_never_comes(string name)
    {
        var (network, source) = await OpenAsync(name);
        network.Count += 2;
        ((AppNetStandIn)network).Deleted.UnionWith([139, 141]);

        await RefreshAsync(source);

        Assert.Equal([138, 140, 142], Numbers()[^3..]);
    }

    [Fact]
    public async Task A_long_catch_up_goes_on_by_itself_well_before_the_next_turn()
    {
        var (network, source) = await OpenAsync("mastodon");
        network.Count += 500;
        await ChangeAsync(source, new { paused = false });
        await Until(() => Entries().Count == 440 && Health(source).NextPoll == Time.GetUtcNow().AddSeconds(20));

        await Until(() =>
        {
            Time.Advance(TimeSpan.FromSeconds(Health(source).Polling ? 0 : 1));
            return Entries().Count == 540;
        });

        Assert.Null(Health(source).Error);
    }

    [Theory]
    [InlineData("feed")]
    [InlineData("twtxt")]
    [InlineData("mastodon")]
    public async Task An_older_page_is_given_up_only_when_it_keeps_failing_while_the_newest_works(string name)
    {
        var (network, source) = await OpenAsync(name);
        network.Count += 200;
        network.Faults.Enqueue(Fault.None);
        for (var failure = 0; failure < 13; failure++)
        {
            network.Faults.Enqueue(Fault.ServerError);
        }

        await PollUntilAsync(source, () => network.Faults.Count == 0);
        Assert.Equal((null, 9), (Health(source).Gap, Health(source).Failures));

        network.Faults.Enqueue(Fault.ServerError);
        network.Count += 5;
        await PollUntilAsync(source, () => Numbers()[^1] == 345);

        Assert.Equal((345, true), (Numbers()[^1], Health(source).Gap is not null));
    }

    private async Task<(StandInNetwork Network, Source Source)> OpenAsync(string name)
    {
        var network = StandInNetwork.Of(name);
        network.Clock = Time;
        network.Count = 140;
        var source = await AddAsync(network.Open(Site));
        await RefreshAsync(source);
        return (network, source);
    }

    private async Task RecoverFromAsync(StandInNetwork network, Source source, Fault fault)
    {
        if (fault == Fault.RateLimit)
        {
            var asked = Site.Requests.Count;
            Assert.Equal(Time.GetUtcNow() + StandInNetwork.LimitWindow, Health(source).WaitUntil);
            await FailureOf(source);
            Assert.Equal(asked, Site.Requests.Count);
            Time.Advance(StandInNetwork.LimitWindow);
        }
        else if (fault == Fault.ExpiredToken && network is not BlueskyStandIn)
        {
            Assert.True((await FailureOf(source)).NeedsLogin && Health(source).NeedsLogin);
            await ChangeAsync(source, network.NewLogin());
        }
    }

    /// <summary>Gives the failure of the last poll.</summary>
    private async Task<Exception?> PollUntilAsync(Source source, Func<bool> done)
    {
        Exception? failure = null;
        for (var polls = 0; polls < 12 && !done(); polls++)
        {
            failure = await Record.ExceptionAsync(() => RefreshAsync(source));
        }

        return failure;
    }

    private int[] Numbers()
    {
        const string Prefix = "post ";
        var posts = Texts().Where(text => text.StartsWith(Prefix, StringComparison.Ordinal));
        return [.. posts.Select(text => int.Parse(text[Prefix.Length..], CultureInfo.InvariantCulture)).Order()];
    }
}
