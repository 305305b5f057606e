using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Reads a tweet's counts, for which Twitter, GNU social and Friendica each have their own fields.</summary>
internal static class TweetCounts
{
    public static PostCounts Read(JsonElement tweet)
    {
        var activities = tweet.Field("friendica_activities");
        return new PostCounts(
            Replies: tweet.Number("reply_count") ?? tweet.Number("friendica_comments"),
            Reposts: ReadRetweets(tweet) ?? tweet.Number("repeat_num") ?? LengthOf(activities.Field("announce")),
            Likes: tweet.Number("favorite_count") ?? tweet.Number("fave_num") ?? LengthOf(activities.Field("like"))
        );
    }

    // Version 1 stops counting at "100+".
    private static int? ReadRetweets(JsonElement tweet)
    {
        var digits = tweet.Text("retweet_count")?.TrimEnd('+');
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count : null;
    }

    private static int? LengthOf(JsonElement users) =>
        users.ValueKind == JsonValueKind.Array ? users.GetArrayLength() : null;
}
