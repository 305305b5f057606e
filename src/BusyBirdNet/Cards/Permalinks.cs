using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>Finds the page of a status on its own site.</summary>
internal static class Permalinks
{
    private const string TweetTemplate = "https://twitter.com/{user}/status/{id}";

    /// <summary>For a repost, the page of the original if it has one.</summary>
    public static Uri? OfCard(JsonElement status, TimelineSettings settings) =>
        Of(status.Shown(), settings) ?? WebAddress.Parse(status.Permalink()) ?? OfTweet(status, settings);

    public static Uri? Of(JsonElement status, TimelineSettings settings)
    {
        if (WebAddress.Parse(status.Permalink()) is { } permalink)
        {
            return permalink;
        }

        var user = status.Field("user").Text("screen_name");
        var id = status.Field("busybird").Field("original").Text("id") ?? status.Text("id_str") ?? status.Text("id");
        return LinkedText.FillTemplate(settings.PermalinkTemplate, ("{user}", user), ("{id}", id));
    }

    /// <summary>As in BusyBird, a posted status with a numeric id and a user is taken for a tweet.</summary>
    private static Uri? OfTweet(JsonElement status, TimelineSettings settings)
    {
        // A source gives a permalink wherever there is one, and its numbers are not Twitter's.
        var busybird = status.Field("busybird");
        var wasPosted = busybird.Field("source").Text("type") is null or "busybird" && busybird.Field("via").IsAbsent();
        if (!wasPosted || status.Permalink() is not null || settings.PermalinkTemplate.Length > 0)
        {
            return null;
        }

        return FindTweetPage(status.Shown()) ?? FindTweetPage(status);
    }

    private static Uri? FindTweetPage(JsonElement status)
    {
        // A script may have rounded a long id, which is why id_str exists.
        var original = status.Field("busybird").Field("original");
        var id = original.Text("id_str") ?? original.Text("id") ?? status.Text("id_str") ?? status.Text("id");
        if (id is null || !id.All(char.IsAsciiDigit))
        {
            return null;
        }

        return LinkedText.FillTemplate(
            TweetTemplate,
            ("{user}", status.Field("user").Text("screen_name")),
            ("{id}", id)
        );
    }
}
