using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Tests.Api;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Core.Rules;

/// <summary>What rules leave in the parts of an entry that no reply shows.</summary>
public sealed class RuleEntryTests : ServerTest
{
    [Fact]
    public async Task A_copy_of_an_old_status_arrives_when_it_is_copied_and_keeps_its_source()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await Server.RestartAsync(clock: clock);
        var postedAt = clock.GetUtcNow().ToUnixTimeSeconds();
        await Api.AddAsync("""{"id":"a","text":"tern","busybird":{"source":{"id":"harbour"}}}""");
        await Api.PutAsync("api/timelines/birds");
        await Api.PutAsync("api/timelines/home/rules", """{"rules":[{"when":"tern","copyTo":"birds"}]}""");

        clock.Advance(TimeSpan.FromMinutes(5));
        await Api.PostAsync("api/timelines/home/rules/apply");

        Assert.Equal(postedAt, Find("home", "a").ArrivedAt);
        Assert.Equal(postedAt + 300, Find("birds", "a").ArrivedAt);
        Assert.Equal(["a"], await Api.IdsAsync("source=harbour", "birds"));
    }

    [Fact]
    public async Task What_a_rule_acks_or_drops_afterwards_does_not_count_as_read()
    {
        await Api.AddAsync("""{"id":"dropped","text":"spam"}""");
        await Api.PutAsync("api/rules", """{"rules":[{"when":"dull","ack":true},{"when":"spam","drop":true}]}""");

        await Api.AddAsync("""{"id":"acked","text":"dull"}""");
        await Api.PostAsync("api/rules/apply");

        Assert.True(Find("home", "acked").Traits.HasFlag(StatusTraits.AckedInBulk));
        Assert.True(Find("home", "dropped").Traits.HasFlag(StatusTraits.AckedInBulk));
    }

    private StatusEntry Find(string timeline, string id) =>
        Server.Get<IStatusStore>().Find(Server.Get<TimelineCatalog>().Find(timeline)!.Id, id)!;
}
