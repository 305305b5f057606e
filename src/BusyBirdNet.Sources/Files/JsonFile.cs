using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources.Files;

/// <summary>
/// Reads the statuses, posts and articles of a JSON file, and names the values that are none of these.
/// </summary>
internal sealed class JsonFile(Memory<byte> json, FileHints hints, Limits limits, LeftOut leftOut, DateTimeOffset now)
{
    private readonly SavedReplies replies = new(hints, now);
    private readonly ActivityStream activities = new(hints, leftOut, now);
    private readonly SavedArticles articles = new(leftOut, now);

    /// <summary>Goes through the values twice: once to see what they are, and once, lazily, to map them.</summary>
    /// <param name="readFeed">Reads the file as a JSON Feed.</param>
    public IEnumerable<JsonElement> Statuses(Func<IReadOnlyList<JsonElement>?> readFeed)
    {
        var hasPosts = false;
        var mayBeFeed = false;
        var position = 0;
        string? refusal = null;
        foreach (var value in ReadValues())
        {
            position++;
            mayBeFeed = !hasPosts && ResemblesFeed(value);
            hasPosts |= replies.Inspect(value) || IsStatus(value) || ActivityStream.HasPosts(value);
            hasPosts |= SavedArticles.HasArticles(value);
            if (!hasPosts)
            {
                CheckIfBlankStatus(value, position);
                refusal ??= ExplainRefusal(value);
            }
        }

        if (mayBeFeed && readFeed() is { Count: > 0 } feedStatuses)
        {
            return feedStatuses;
        }

        if (!hasPosts && refusal is not null)
        {
            throw new RefusedException(refusal);
        }

        return MapValues();
    }

    private static bool ResemblesFeed(JsonElement value) =>
        JsonFeed.HasTitleAndItems(value) && !IsStatus(value) && !SavedArticles.HasArticles(value);

    /// <summary>An id or a date is not enough, as nearly all JSON has those. There must be something to show.</summary>
    private static bool IsStatus(JsonElement value) =>
        SavedReplies.IsOurStatus(value)
        || value.Shown().PlainText().Length > 0
        || value.Field("entities").Items("media").Any()
        || value.Field("extended_entities").Items("media").Any();

    /// <summary>
    /// A value with none but a status's keys is meant as one, so a bad field is the better thing to name.
    /// </summary>
    private static void CheckIfBlankStatus(JsonElement value, int position)
    {
        var isObject = value.ValueKind == JsonValueKind.Object;
        if (isObject && value.EnumerateObject().All(member => member.Name is "id" or "created_at" or "user" or "text"))
        {
            StatusJson.Check(value, position);
        }
    }

    private static string ExplainRefusal(JsonElement value)
    {
        var isAccount =
            (value.Text("acct") ?? value.Text("screen_name") ?? value.Text("preferredUsername")) is not null;
        if (isAccount)
        {
            return "The file describes accounts, and holds no posts. "
                + "To follow accounts, import a list such as Mastodon's following_accounts.csv.";
        }

        return ActivityStream.ExplainLackOfPosts(value)
            ?? "The file is JSON, but holds no statuses, no posts and no articles; "
                + $"it starts with {LeftOut.DescribeStart(value)}.";
    }

    // One value may hold a whole archive. The intake checks the size of each status that comes out of it.
    private IEnumerable<JsonElement> ReadValues() =>
        StatusJson.Read(json, SavedFile.NameInErrors, limits with { StatusMiB = int.MaxValue }, hints.Charset);

    private IEnumerable<JsonElement> MapValues()
    {
        var statuses = ReadValues().SelectMany((value, index) => Map(value, position: index + 1));
        foreach (var (index, status) in statuses.Index())
        {
            if (index >= limits.StatusesPerRequest)
            {
                throw StatusJson.TooMany(limits);
            }

            yield return status;
        }
    }

    private IEnumerable<JsonElement> Map(JsonElement value, int position)
    {
        if (replies.List(value) is { } posts)
        {
            return posts.BuildPresent();
        }

        if (IsStatus(value))
        {
            return [value];
        }

        if (ActivityStream.HasPosts(value))
        {
            return activities.Read(value);
        }

        if (SavedArticles.HasArticles(value))
        {
            return articles.Read(value);
        }

        leftOut.Add(value, position);
        return [];
    }
}
