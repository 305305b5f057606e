using System.Text.Json;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>What the version and the format of a source's API mean for its requests and replies.</summary>
internal static class TwitterApi
{
    public static bool IsXml(this SourceSettings settings) =>
        "xml".Equals(settings.Format, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the address is that of v1.1 rather than v1.</summary>
    public static bool IsNewerVersion(SourceSettings settings) => settings.PathSegments() is [.., "1.1"];

    /// <summary>The stream's possible paths, the likeliest first. Compatible servers mix v1 and v1.1.</summary>
    public static IEnumerable<string> StreamPaths(SourceSettings settings)
    {
        var stream = settings.ChosenStream!.Name;
        string[] oldestFirst = stream switch
        {
            "mentions" => ["statuses/mentions", "statuses/mentions_timeline"],
            "favourites" => ["favorites", "favorites/list"],
            "search" => ["search", "search/tweets"],
            "list" => ListPaths(settings.List!),
            "direct" => ["direct_messages"],
            "direct-sent" => ["direct_messages/sent"],
            "retweets-by-me" => ["statuses/retweeted_by_me"],
            "retweets-to-me" => ["statuses/retweeted_to_me"],
            "retweets-of-me" => ["statuses/retweets_of_me"],
            "sample" or "filter" => [$"statuses/{stream}"],
            _ => [$"statuses/{stream}_timeline"],
        };
        return IsNewerVersion(settings) ? oldestFirst.Reverse() : oldestFirst;
    }

    /// <summary>A signed request for the source's format.</summary>
    /// <param name="path">The path without the format's extension.</param>
    /// <param name="form">The fields of the body that will be sent, which the signature covers.</param>
    public static FetchRequest CreateRequest(
        SourceSettings settings,
        TimeProvider clock,
        string path,
        IEnumerable<(string Name, string? Value)> query,
        IReadOnlyList<KeyValuePair<string, string>> form
    )
    {
        var format = settings.IsXml() ? "xml" : "json";
        var target = settings.HomeTarget.At($"{path}.{format}", query);
        return new FetchRequest(target, OAuth.CredentialsOf(settings, clock, form))
        {
            Accept = $"application/{format}",
        };
    }

    /// <summary>The reply as JSON, in whichever format it came.</summary>
    public static JsonElement Parse(FetchResponse response, SourceSettings settings, Poll poll) =>
        settings.IsXml() ? TwitterXml.ToJson(response.Body, poll.Web.Limits.MaxXmlDepth) : response.Json();

    private static string[] ListPaths(string list)
    {
        if (list.TrimStart('@').Split('/') is [var owner, var name])
        {
            return [$"{Uri.EscapeDataString(owner)}/lists/{Uri.EscapeDataString(name)}/statuses", "lists/statuses"];
        }

        return ["lists/statuses"];
    }
}
