using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Twitter;

namespace BusyBirdNet.Sources;

/// <summary>Tweets that are posted as Twitter gave them.</summary>
public static class TwitterStatuses
{
    internal static readonly Uri TwitterApi = new("https://api.twitter.com/1.1/");

    private static readonly string[] IdFields = ["id", "id_str", "in_reply_to_status_id", "in_reply_to_status_id_str"];

    private static readonly (string From, string To)[] SearchFields =
    [
        ("from_user_id", "id"),
        ("from_user_id_str", "id_str"),
        ("from_user", "screen_name"),
        ("from_user_name", "name"),
        ("profile_image_url", "profile_image_url"),
    ];

    /// <summary>
    /// The tweet with all its fields, its text unescaped and its entities moved to match, a search result's author in
    /// <c>user</c>, and its ids made unique, the first ones being kept in <c>busybird.original</c>.
    /// </summary>
    /// <param name="api">Goes into the ids; it is never contacted.</param>
    public static JsonElement Normalise(JsonElement tweet, Uri? api = null)
    {
        api ??= TwitterApi;

        // A second pass would unescape what the author wrote.
        if (
            tweet.ValueKind != JsonValueKind.Object
            || (
                tweet.Field("busybird").Field("original").Text("id") is { } first
                && tweet.Text("id") == Tweets.Id(api, first)
            )
        )
        {
            return tweet;
        }

        var copy = tweet.ToObject();
        if (tweet.Field("user").IsAbsent())
        {
            foreach (var (from, to) in SearchFields.Where(field => copy.ContainsKey(field.From)))
            {
                copy.Member("user")[to] = copy[from]?.DeepClone();
                copy.Remove(from);
            }
        }

        // JavaScript rounds the numbers, so the strings beside them count for more.
        foreach (var field in IdFields)
        {
            if (
                (tweet.Text(field + "_str") ?? tweet.Text(field)) is { } id
                && (field == "id" || copy.ContainsKey(field))
            )
            {
                copy[field] = Tweets.Id(api, id);
                if (copy["busybird"] is null or JsonObject)
                {
                    copy.Member("busybird").Member("original")[field] = id;
                }
            }
        }

        Unescape(tweet, copy);
        return JsonSerializer.SerializeToElement(copy, StatusWriter.Json);
    }

    private static void Unescape(JsonElement tweet, JsonObject copy)
    {
        foreach (
            var nested in ((string[])["retweeted_status", "quoted_status", "extended_tweet"]).Where(name =>
                tweet.Object(name) is not null
            )
        )
        {
            Unescape(tweet.Field(nested), copy.Member(nested));
        }

        TweetText? text = null;
        foreach (
            var field in ((string[])["text", "full_text"]).Where(name =>
                tweet.Field(name).ValueKind == JsonValueKind.String
            )
        )
        {
            text = new TweetText(tweet.Field(field).GetString()!);
            copy[field] = text.Text;
        }

        if (text is null)
        {
            return;
        }

        var offsets = TextOffsets.CodePoints(text.Text);
        void Move(JsonObject owner, string name)
        {
            if (
                owner[name] is JsonArray indices
                && text.RangeOf(JsonSerializer.SerializeToElement(indices)) is var (start, end)
            )
            {
                owner[name] = new JsonArray(offsets.ToOffset(start), offsets.ToOffset(end));
            }
        }

        var kinds = new[] { copy["entities"], copy["extended_entities"] }
            .OfType<JsonObject>()
            .SelectMany(entities => entities)
            .Select(kind => kind.Value)
            .OfType<JsonArray>();
        foreach (var entity in kinds.SelectMany(kind => kind).OfType<JsonObject>())
        {
            Move(entity, "indices");
        }

        Move(copy, "display_text_range");
        if (!copy.ContainsKey("text") && !copy.GetPath().EndsWith("extended_tweet", StringComparison.Ordinal))
        {
            copy["text"] = text.Text;
        }
    }
}
