using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>The addresses of pages on Bluesky's web site.</summary>
internal static class BlueskyPages
{
    public const string Site = "https://bsky.app/";

    /// <param name="actor">A DID or a handle.</param>
    public static Uri? ForProfile(string? actor) =>
        actor is null ? null : WebAddress.Parse($"{Site}profile/{actor.EscapeSegment()}");

    public static string ForTag(string? tag) => $"{Site}hashtag/{tag.EscapeSegment()}";

    /// <param name="uri">The record's at:// address.</param>
    public static Uri? ForRecord(string? uri)
    {
        if (RecordUri.Parse(uri) is not { } record)
        {
            return null;
        }

        var profile = ForProfile(record.Owner);
        var key = record.Key.EscapeSegment();
        var url = record.Collection switch
        {
            "app.bsky.feed.post" => $"{profile}/post/{key}",
            "app.bsky.feed.generator" => $"{profile}/feed/{key}",
            "app.bsky.graph.list" => $"{profile}/lists/{key}",
            "app.bsky.graph.starterpack" => $"{Site}starter-pack/{record.Owner.EscapeSegment()}/{key}",
            _ => profile?.OriginalString,
        };
        return WebAddress.Parse(url);
    }
}
