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

    /// <summary>Reads a feed that follows something else, such as a server's warning.</summary>
    public static Feed? ReadAmidJunk(string text, Uri? address, int maxDepth)
    {
        var start = text.IndexOf('{');
        if (start < 0 || !HasSignature(text) || FeedLinks.IsPage(text))
        {
            return null;
        }

        var end = Math.Max(start, text.LastIndexOf('}') + 1);
        return Read(text[start..end], address, maxDepth);
    }

    /// <summary>Returns null if the text is not a JSON feed.</summary>
    public static Feed? Read(string text, Uri? address, int maxDepth)
    {
        var root = Parse(text, maxDepth);
        if (!HasSignature(root.Text("version")) && !HasTitleAndItems(root))
        {
            return null;
        }

        var home = Links.Resolve(root.Text("home_page_url"), address);
        var baseAddress = address ?? home;
        var authors = ReadAuthors(root, baseAddress) ?? [];
        var language = FeedText.Language(root.Text("language"));
        var items = root.Items("items")
            .Select(item => ReadItem(item, authors, language, baseAddress))
            .Where(item => !item.IsEmpty);
        return new Feed(ReadTitle(root), [.. items])
        {
            Home = home,
            Self = Links.Resolve(root.Text("feed_url"), address),
            Next = Links.Resolve(root.Text("next_url"), baseAddress),
            Icon = Links.Resolve(root.Text("icon") ?? root.Text("favicon"), baseAddress),
            Language = language,
        };
    }

    /// <summary>Whether the JSON has the shape of a feed, which is enough for one that gives no version.</summary>
    public static bool HasTitleAndItems(JsonElement root) =>
        root.Text("title") is not null && root.Field("items").ValueKind == JsonValueKind.Array;

    private static bool HasSignature(string? text) =>
        text?.Contains(Signature, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>Bad JSON is an error only if it claims to be a feed. Otherwise the result is undefined.</summary>
    private static JsonElement Parse(string text, int maxDepth)
    {
        try
        {
            return FetchedJson.Parse(text, maxDepth, relaxed: true);
        }
        catch (RefusedException refusal)
        {
            if (!HasSignature(text))
            {
                return default;
            }

            // The parser's words after the colon can quote the document, so only the place of the error is kept.
            throw new SourceException(refusal.Message.Split(':')[0] + ".");
        }
    }

    // Titles are meant to be plain text, but WordPress writes character references in them.
    private static string? ReadTitle(JsonElement owner) =>
        owner.Text("title") is { } title ? FeedText.Line(new EntityDecoder().Decode(title)) : null;

    private static FeedItem ReadItem(
        JsonElement item,
        List<FeedAuthor> feedAuthors,
        string? feedLanguage,
        Uri? baseAddress
    )
    {
        var writtenLink = item.Text("url") ?? item.Text("external_url");
        var link = Links.Resolve(writtenLink, baseAddress) ?? WebAddress.Parse(item.Text("id"));
        var published = FeedTime.Read(item.Text("date_published"), feedLanguage);
        return new FeedItem
        {
            Id = item.Text("id"),
            WrittenLink = writtenLink,
            Link = link,
            Title = ReadTitle(item),
            Body = ReadBody(item, link ?? baseAddress),
            Time = published ?? FeedTime.Read(item.Text("date_modified"), feedLanguage),
            IsDatedByUpdate = published is null,
            Authors = ReadAuthors(item, baseAddress) ?? feedAuthors,
            Language = FeedText.Language(item.Text("language")),
            Tags = [.. item.Items("tags").Select(tag => FeedText.Line(tag.Text())).OfType<string>()],
            Media = ReadMedia(item, baseAddress),
            Magnets = ReadMagnets(item),
        };
    }

    private static FeedBody? ReadBody(JsonElement item, Uri? baseAddress) =>
        FeedBodies.FromHtml(item.Text("content_html"), baseAddress)
        ?? FeedBodies.FromText(item.Text("content_text"))
        ?? FeedBodies.FromText(item.Text("summary"));

    private static List<FeedMedia> ReadMedia(JsonElement item, Uri? baseAddress)
    {
        var pictureUrl = Links.Resolve(item.Text("image") ?? item.Text("banner_image"), baseAddress);
        var attachments = item.Items("attachments").Select(file => ReadAttachment(file, pictureUrl, baseAddress));
        return [.. attachments.Prepend(FeedMedia.Picture(pictureUrl)).OfType<FeedMedia>()];
    }

    private static List<string> ReadMagnets(JsonElement item)
    {
        var written = item.Items("attachments").Append(item).Select(owner => owner.Text("url"));
        return [.. written.Select(Links.AsMagnet).OfType<string>().Distinct()];
    }

    private static FeedMedia? ReadAttachment(JsonElement file, Uri? poster, Uri? baseAddress)
    {
        if (Links.Resolve(file.Text("url"), baseAddress) is not { } url)
        {
            return null;
        }

        var media = new FeedMedia(url, MediaAttributes.FindType(url, file.Text("mime_type")))
        {
            Title = FeedText.Line(file.Text("title")),
            Size = MediaAttributes.ParseSize(file.Text("size_in_bytes")),
            Seconds = MediaAttributes.ParseSeconds(file.Text("duration_in_seconds")),
        };
        return media.IsPlayable ? media with { Poster = poster } : media;
    }

    /// <summary>Null if there is none. Version 1.1 has a list of authors, and 1.0 has one.</summary>
    private static List<FeedAuthor>? ReadAuthors(JsonElement owner, Uri? baseAddress)
    {
        IEnumerable<JsonElement>[] lists = [owner.Items("authors"), [owner.Field("author")]];
        return lists
            .Select(people => people.Select(person => ReadPerson(person, baseAddress)))
            .Select(authors => authors.Where(author => !author.IsEmpty).ToList())
            .FirstOrDefault(authors => authors.Count > 0);
    }

    private static FeedAuthor ReadPerson(JsonElement person, Uri? baseAddress) =>
        new(
            Name: FeedText.Line(person.Text("name") ?? person.Text()),
            Page: Links.Resolve(person.Text("url"), baseAddress),
            Avatar: Links.Resolve(person.Text("avatar"), baseAddress)
        );
}
