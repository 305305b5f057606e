using System.Globalization;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Push;

namespace BusyBirdNet.Tests.Push;

public sealed class QuietHoursTests
{
    [Theory]
    [InlineData("22:00", "07:00", "2031-01-15T21:59+01:00", null)]
    [InlineData("22:00", "07:00", "2031-01-15T22:00+01:00", "2031-01-16T07:00+01:00")]
    [InlineData("22:00", "07:00", "2031-01-16T06:59+01:00", "2031-01-16T07:00+01:00")]
    [InlineData("22:00", "07:00", "2031-01-16T07:00+01:00", null)]
    [InlineData("09:00", "17:00", "2031-01-15T12:00+01:00", "2031-01-15T17:00+01:00")]
    [InlineData("09:00", "17:00", "2031-01-15T23:00+01:00", null)]
    [InlineData("22:00", "07:00", "2031-03-29T23:00+01:00", "2031-03-30T07:00+02:00")]
    [InlineData("22:00", "02:30", "2031-03-29T23:00+01:00", "2031-03-30T03:00+02:00")]
    [InlineData("22:00", "02:30", "2031-10-26T02:10+02:00", "2031-10-26T02:30+02:00")]
    [InlineData("22:00", "02:30", "2031-10-26T02:10+01:00", "2031-10-26T02:30+01:00")]
    public void Quiet_hours_end_by_the_local_clock(string from, string until, string now, string? expected)
    {
        var culture = CultureInfo.InvariantCulture;
        var hours = new QuietHours(TimeOnly.Parse(from, culture), TimeOnly.Parse(until, culture));
        var end = hours.EndAfter(DateTimeOffset.Parse(now, culture), TimeZones.Find("Europe/Berlin")!);
        Assert.Equal(expected is null ? null : DateTimeOffset.Parse(expected, culture), end);
    }
}
