using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;
using BusyBirdNet.Web;

namespace BusyBirdNet.Push;

/// <summary>A push message, as <c>push-worker.js</c> reads it. Its texts are cut to fit 4 KB.</summary>
/// <param name="Path">What a tap opens, relative to the site's base.</param>
/// <param name="Tag">A message that comes again replaces its notification, and does not ring again.</param>
internal sealed record PushNotice(string Title, string Body, string Path, string Tag)
{
    private const int MaxTitleLength = 80;

    /// <summary>The push service may hold a message into these hours, and it is then shown without a sound.</summary>
    public QuietHours? QuietHours { get; init; }

    /// <param name="origin">The source, author or timeline that the status is from.</param>
    /// <param name="count">How many statuses the notice stands for, this one included.</param>
    public static PushNotice Of(Status status, string origin, int count)
    {
        var more = count > 1 ? $"\n…and {Wording.Number(count - 1)} more" : "";
        return new PushNotice(
            Title: Excerpt.Line(origin, MaxTitleLength),
            Body: Headline.Of(status) + more,
            Path: status.Entry.Path(),
            Tag: $"bb-{status.Entry.Sequence}"
        );
    }

    public static PushNotice Test(DateTimeOffset now) =>
        new("BusyBirdNet", "Notifications reach this device.", "settings", $"bb-test-{now.ToUnixTimeSeconds()}");
}
