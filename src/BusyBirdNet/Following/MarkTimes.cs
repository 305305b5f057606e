using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Following;

/// <summary>When each mark of a status last changed, in Unix milliseconds. Zero if that is not known.</summary>
internal sealed record MarkTimes(long Read = 0, long Star = 0, long Pin = 0)
{
    public static MarkTimes Unknown { get; } = new();

    public static MarkTimes Of(MarkChange change, long now) =>
        new(Read: change.WasUnacked ? now : 0, Star: change.StarChanged ? now : 0, Pin: change.PinChanged ? now : 0);

    /// <summary>These times, with each that <paramref name="later"/> knows in its place.</summary>
    public MarkTimes Then(MarkTimes later) =>
        new(
            Read: later.Read == 0 ? Read : later.Read,
            Star: later.Star == 0 ? Star : later.Star,
            Pin: later.Pin == 0 ? Pin : later.Pin
        );
}
