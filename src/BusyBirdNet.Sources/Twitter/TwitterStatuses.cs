using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Twitter;

namespace BusyBirdNet.Sources;

/// <summary>Turns tweets that are posted just as Twitter gave them into statuses.</summary>
public static class TwitterStatuses
{
    internal static readonly Uri TwitterApi = new("https://api.twitter.com/1.1/");

    private static readonly string[] IdFields = ["id", "id_str", "in_reply_to_status_id", "in_reply_to_status_id_str"];
    private static readonly string[] NestedTweetFields = ["retweeted_status", "quoted_status", "extended_tweet"];
    private static readonly string[] TextFields = ["text", "full_text"];
    private static readonly string[] EntityFields = ["entities", "extended_entities"];

    private static readonly (string From, string To)[] SearchAuthorFields =
    [
        ("from_user_id", "id"),
        ("from_user_id_str", "id_str"),
        ("from_user", "screen_name"),
        ("from_user_name", "name"),
        ("profile_image_url", "profile_image_url"),
    ];

    /// <summary>
    /// The tweet with all its fields, its text unescaped and its entities moved to match, a search result's author in
    /// <c>user</c>, and its ids made unique. Twitter's own ids are kept in <c>busybird.original</c>.
    /// </summary>
    /// <param name="api">Goes into the ids; it is never contacted.</param>
    public static JsonElement Normalise(JsonElement tweet, Uri? api = null)
    {
        api ??= TwitterApi;

        // A second pass would unescape what the author wrote.
        if (tweet.ValueKind != JsonValueKind.Object || IsAlreadyNormalised(tweet, api))
        {
            return tweet;
        }

        var copy = tweet.ToObject();
        if (tweet.Field("user").IsAbsent())
        {
            MoveSearchAuthorToUser(copy);
        }

        MakeIdsUnique(tweet, copy, api);
        Unescape(tweet, copy);
        return JsonSerializer.SerializeToElement(copy, StatusWriter.Json);
    }

    private static bool IsAlreadyNormalised(JsonElement tweet, Uri api)
    {
        var originalId = tweet.Field("busybird").Field("original").Text("id");
        return originalId is not null && tweet.Text("id") == TweetMapper.Id(api, originalId);
    }

    private static void MoveSearchAuthorToUser(JsonObject copy)
    {
        foreach (var (from, to) in SearchAuthorFields)
        {
            if (copy.ContainsKey(from))
            {
                copy.GetOrAddObject("user")[to] = copy[from]?.DeepClone();
                copy.Remove(from);
            }
        }
    }

    private static void MakeIdsUnique(JsonElement tweet, JsonObject copy, Uri api)
    {
        foreach (var field in IdFields)
        {
            // JavaScript rounds large numbers, so the string beside a number is preferred.
            var id = tweet.Text(field + "_str") ?? tweet.Text(field);
            var belongsInCopy = field == "id" || copy.ContainsKey(field);
            if (id is null || !belongsInCopy)
            {
                continue;
            }

            copy[field] = TweetMapper.Id(api, id);
            if (copy["busybird"] is null or JsonObject)
            {
                copy.GetOrAddObject("busybird").GetOrAddObject("original")[field] = id;
            }
        }
    }

    private static void Unescape(JsonElement tweet, JsonObject copy)
    {
        foreach (var field in NestedTweetFields)
        {
            if (tweet.Object(field) is { } nested)
            {
                Unescape(nested, copy.GetOrAddObject(field));
            }
        }

        // If a tweet has both texts, its entities belong to the full one, which comes last.
        TweetText? text = null;
        foreach (var field in TextFields)
        {
            var escaped = tweet.Field(field);
            if (escaped.ValueKind == JsonValueKind.String)
            {
                text = new TweetText(escaped.GetString()!);
                copy[field] = text.Text;
            }
        }

        if (text is null)
        {
            return;
        }

        MoveRanges(copy, text);
        if (!copy.ContainsKey("text") && !copy.GetPath().EndsWith("extended_tweet", StringComparison.Ordinal))
        {
            copy["text"] = text.Text;
        }
    }

    /// <summary>Makes the ranges in a tweet count code points of its unescaped text.</summary>
    private static void MoveRanges(JsonObject copy, TweetText text)
    {
        var offsets = TextOffsets.CodePoints(text.Text);
        foreach (var entity in EntitiesOf(copy))
        {
            Move(entity, "indices");
        }

        Move(copy, "display_text_range");

        void Move(JsonObject owner, string field)
        {
            if (owner[field] is not JsonArray indices)
            {
                return;
            }

            if (text.RangeOf(JsonSerializer.SerializeToElement(indices)) is { } range)
            {
                owner[field] = new JsonArray(offsets.ToOffset(range.Start), offsets.ToOffset(range.End));
            }
        }
    }

    // Each of the entity fields is an object with a list for each kind: links, tags and so on.
    private static IEnumerable<JsonObject> EntitiesOf(JsonObject tweet)
    {
        var groups = EntityFields.Select(field => tweet[field]).OfType<JsonObject>();
        var lists = groups.SelectMany(group => group).Select(kind => kind.Value).OfType<JsonArray>();
        return lists.SelectMany(list => list).OfType<JsonObject>();
    }
}
