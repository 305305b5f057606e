using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>YouTube's feeds go by a channel's id. For a handle, only the channel's page tells what that is.</summary>
internal static partial class YouTube
{
    private const string Site = "https://www.youtube.com";
    private const string Feeds = $"{Site}/feeds/videos.xml";

    // A page names other channels too, under "channelId".
    private const string OwnChannel =
        """("externalId":\s?"|rel="canonical" href="https://www\.youtube\.com/channel/)""";

    public static bool IsAt(Uri page) =>
        page.Host is "youtube.com" or "www.youtube.com" or "m.youtube.com" or "music.youtube.com" or "youtu.be";

    /// <summary>The feed, or for a handle the channel's own page. Null for any other address.</summary>
    public static string? FeedOf(string[] path, string? playlist) =>
        path switch
        {
            ["channel", var id, ..] => $"{Feeds}?channel_id={id}",
            ["user", var name, ..] => $"{Feeds}?user={name}",
            ["c", var name, ..] => $"{Site}/c/{name}",
            [['@', _, ..] handle, ..] => $"{Site}/{handle}",
            [_] when !string.IsNullOrEmpty(playlist) => $"{Feeds}?playlist_id={Uri.EscapeDataString(playlist)}",
            _ => null,
        };

    /// <summary>The feed of the channel whose page this is, for when the page does not declare it.</summary>
    public static IEnumerable<FeedLink> FindFeed(string text, Uri page)
    {
        var id = IsAt(page) ? ChannelId().Match(text).Groups["id"].Value : "";
        return id.Length == 0 ? [] : [new FeedLink(new Uri($"{Feeds}?channel_id={id}"), "", IsDeclared: true)];
    }

    /// <summary>In some countries, a visitor without cookies is sent here in place of any page.</summary>
    public static bool IsConsentPage(Uri page) => page.Host == "consent.youtube.com";

    [GeneratedRegex($"{OwnChannel}(?<id>UC[A-Za-z0-9_-]{{22}})", RegexOptions.ExplicitCapture)]
    private static partial Regex ChannelId();
}
