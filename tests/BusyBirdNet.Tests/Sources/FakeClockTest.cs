using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Sources;

/// <summary>Polling in which time moves only when the test says so.</summary>
public abstract class FakeClockTest : PollingTest
{
    protected FakeClockTest() => Clock = Time;

    protected FakeTimeProvider Time { get; } = new(new DateTimeOffset(2026, 6, 1, 12, 0, 0, TimeSpan.Zero));

    protected Task<Source> AddAsync(SourceSettings settings) => Catalog.AddAsync(Home, settings with { Paused = true });

    protected Task<SourceException> FailureOf(Source source) =>
        Assert.ThrowsAsync<SourceException>(() => RefreshAsync(source));

    protected string[] Texts() => [.. Statuses().Select(status => status.Text("text") ?? "")];
}
