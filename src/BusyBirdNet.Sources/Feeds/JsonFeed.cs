using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Reads JSON Feed 1.0 and 1.1.</summary>
internal static class JsonFeed
{
    private const string Signature = "jsonfeed.org";

    /// <summary>For a feed that follows something else, such as a server's warning.</summary>
    public static Feed? ReadAmidJunk(string text, Uri? address, int maxDepth) =>
        text.IndexOf('{') is >= 0 and var start
        && text.Contains(Signature, StringComparison.OrdinalIgnoreCase)
        && !FeedLinks.IsPage(text)
            ? Read(text[start..Math.Max(start, text.LastIndexOf('}') + 1)], address, maxDepth)
            : null;

    public static Feed? Read(string text, Uri? address, int maxDepth)
    {
        var root = Parse(text, maxDepth);
        var declared = root.Text("version")?.Contains(Signature, StringComparison.OrdinalIgnoreCase) == true;
        if (!declared && (root.Text("title") is null || root.Field("items").ValueKind != JsonValueKind.Array))
        {
            return null;
        }

        var home = Links.Resolve(root.Text("home_page_url"), address);
        var self = Links.Resolve(root.Text("feed_url"), address);
        var baseAddress = address ?? home;
        var author = Author(root, baseAddress);
        return new Feed(
            Title(root),
            [.. root.Items("items").Select(item => Item(item, author, baseAddress)).Where(item => !item.IsEmpty)]
        )
        {
            Home = home,
            Self = self,
            Next = Links.Resolve(root.Text("next_url"), baseAddress),
            Icon = Links.Resolve(root.Text("icon") ?? root.Text("favicon"), baseAddress),
            Language = FeedText.Language(root.Text("language")),
        };
    }

    private static JsonElement Parse(string text, int maxDepth)
    {
        try
        {
            return FetchedJson.Require(text, maxDepth, relaxed: true);
        }
        catch (RefusedException refusal)
        {
            // The parser's own words can quote the document, so only the place is kept.
            return text.Contains(Signature, StringComparison.OrdinalIgnoreCase)
                ? throw new SourceException(refusal.Message.Split(':')[0] + ".")
                : default;
        }
    }

    // Titles are meant to be plain text, but WordPress writes character references in them.
    private static string? Title(JsonElement owner) =>
        FeedText.Line(owner.Text("title") is { } title ? new EntityDecoder().Decode(title) : null);

    private static FeedItem Item(JsonElement item, FeedAuthor? feedAuthor, Uri? baseAddress)
    {
        var written = item.Text("url") ?? item.Text("external_url");
        var link = Links.Resolve(written, baseAddress) ?? WebAddress.Parse(item.Text("id"));
        var picture = FeedMedia.Picture(Links.Resolve(item.Text("image") ?? item.Text("banner_image"), baseAddress));
        return new FeedItem
        {
            Id = item.Text("id"),
            WrittenLink = written,
            Link = link,
            Title = Title(item),
            Body = FeedBodies.Html(item.Text("content_html"), link ?? baseAddress)
                ?? FeedBodies.Plain(item.Text("content_text"))
                ?? FeedBodies.Plain(item.Text("summary")),
            Date = FeedDate.Parse(item.Text("date_published")) ?? FeedDate.Parse(item.Text("date_modified")),
            Author = Author(item, baseAddress) ?? feedAuthor,
            Language = FeedText.Language(item.Text("language")),
            Tags = [.. item.Items("tags").Select(tag => FeedText.Line(tag.Text())).OfType<string>()],
            Media =
            [
                .. item.Items("attachments")
                    .Select(file => Attachment(file, picture?.Url, baseAddress))
                    .Prepend(picture)
                    .OfType<FeedMedia>(),
            ],
        };
    }

    private static FeedMedia? Attachment(JsonElement file, Uri? picture, Uri? baseAddress)
    {
        if (Links.Resolve(file.Text("url"), baseAddress) is not { } url)
        {
            return null;
        }

        var media = new FeedMedia(url, MediaAttributes.Type(url, file.Text("mime_type")))
        {
            Title = FeedText.Line(file.Text("title")),
            Size = MediaAttributes.Size(file.Text("size_in_bytes")),
            Seconds = MediaAttributes.Seconds(file.Text("duration_in_seconds")),
        };
        return media.IsPlayable ? media with { Poster = picture } : media;
    }

    private static FeedAuthor? Author(JsonElement owner, Uri? baseAddress) =>
        owner
            .Items("authors")
            .Append(owner.Field("author"))
            .Select(author => new FeedAuthor(
                FeedText.Line(author.Text("name") ?? author.Text()),
                Links.Resolve(author.Text("url"), baseAddress),
                Links.Resolve(author.Text("avatar"), baseAddress)
            ))
            .FirstOrDefault(author => author is not (null, null, null));
}
