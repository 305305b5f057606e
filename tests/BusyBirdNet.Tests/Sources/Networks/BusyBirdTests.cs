using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Sources.Networks;

/// <summary>Follows a real server.</summary>
public class BusyBirdTests : PollingTest
{
    [Fact]
    public async Task Statuses_arrive_unread_whatever_their_date_and_even_if_they_were_read_there_first()
    {
        await using var other = await TestServer.StartAsync();
        await other.Api.AddAsync(
            """[{"id":"1","text":"first","Odd":12345678901234567890123,"busybird":{"level":2,"starred":true}},{"id":"https://a.example/2"}]"""
        );
        var settings = new SourceSettings
        {
            Url = $"{other.Address}timelines/home",
            Level = 1,
            Paused = true,
        };
        var source = await Catalog.AddAsync(Home, settings);
        Assert.Equal(2, await RefreshAsync(source));
        var first = Entries().Single(entry => entry.Id.EndsWith(":1", StringComparison.Ordinal));
        Assert.Equal((3, false), (first.Level, first.IsStarred));
        Assert.Contains("https://a.example/2", Entries().Select(entry => entry.Id));
        Assert.Contains(
            "12345678901234567890123 | 1 | busybird",
            Statuses().Select(status => status.At("Odd", "busybird.original.id", "busybird.source.type"))
        );

        await other.Api.AddManyAsync(250, prefix: "read");
        await other.Api.PostAsync("timelines/home/ack.json");
        await other.Api.AddManyAsync(250, prefix: "new");
        Assert.Equal(500, await RefreshAsync(source));
        await other.Api.AddAsync("""{"id":"late","created_at":"1999-01-01T00:00:00Z"}""");

        Assert.Equal(1, await RefreshAsync(source));
        Assert.Equal(503, Entries().Count(entry => !entry.IsAcked));
    }
}
