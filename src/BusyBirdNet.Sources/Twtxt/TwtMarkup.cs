using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Turns the mentions, tags, links and images in a twt into plain text with entities and media.</summary>
internal static partial class TwtMarkup
{
    // @<nick url> or #<tag url>, where the nick or the tag is optional.
    private const string MentionOrTag = @"(?<sign>[@#])<((?<label>[^<>\s]{1,200}) +)?(?<url>[^<>\s]{1,2000})>";

    // [label](url "title"), with a leading ! for an image. The url may hold one level of brackets.
    private const string LinkLabel = @"(?<sign>!?)\[(?<label>[^\[\]]{0,1000})\]";
    private const string LinkUrl = @"(?<url>([^()\s]|\([^()\s]{0,200}\)){1,2000})";
    private const string LinkTitle = @"( ""[^""]{0,1000}"")?";

    /// <param name="feed">The base of relative links and images.</param>
    public static (PostText Body, List<Media?> Pictures) Read(string markup, Uri? feed)
    {
        var text = new StringBuilder();
        var entities = new List<Entity>();
        var pictures = new List<Media?>();
        var consumed = 0;
        foreach (Match match in Element().Matches(markup))
        {
            var sign = match.Groups["sign"].Value;
            var baseAddress = sign is "@" or "#" ? null : feed;
            if (Links.Resolve(match.Groups["url"].Value, baseAddress) is not { } address)
            {
                continue;
            }

            text.Append(markup, consumed, match.Index - consumed);
            consumed = match.Index + match.Length;

            var labelGroup = match.Groups["label"];
            var label = labelGroup.Length > 0 ? labelGroup.Value : null;
            if (sign == "!")
            {
                pictures.Add(ToPicture(address, label));
            }
            else
            {
                entities.Add(AppendEntity(text, sign, label, address));
            }
        }

        text.Append(markup, consumed, markup.Length - consumed);
        return (new PostText(TrimEnd(text.ToString(), entities), entities), pictures);
    }

    // A file is taken for an image unless its address shows what it is.
    private static Media? ToPicture(Uri address, string? description)
    {
        var media = Media.Of(address.AbsoluteUri, null, description);
        var hasKnownType = media is not null && media.Type != "application/octet-stream";
        return hasKnownType ? media : Media.Of(address.AbsoluteUri, "image", description);
    }

    /// <summary>Appends the visible text of a mention, a tag or a link, and returns its entity.</summary>
    private static Entity AppendEntity(StringBuilder text, string sign, string? label, Uri address)
    {
        var (kind, name) = sign switch
        {
            "@" => (EntityKind.Mention, label ?? TwtPosts.NickOf(address)),
            "#" => (EntityKind.Tag, label ?? address.Segments[^1]),
            _ => (EntityKind.Link, label ?? address.AbsoluteUri),
        };
        var start = text.Length;
        text.Append(sign).Append(name);
        return new Entity(kind, (start, text.Length), name, address.AbsoluteUri)
        {
            Id = kind == EntityKind.Mention ? address.AbsoluteUri : null,
        };
    }

    /// <summary>Removes trailing white space, but never from within an entity.</summary>
    private static string TrimEnd(string text, List<Entity> entities)
    {
        var lastEntityEnd = entities.LastOrDefault()?.Range?.End ?? 0;
        return text[..Math.Max(text.TrimEnd().Length, lastEntityEnd)];
    }

    [GeneratedRegex($@"{MentionOrTag}|{LinkLabel}\({LinkUrl}{LinkTitle}\)", RegexOptions.ExplicitCapture)]
    private static partial Regex Element();
}
