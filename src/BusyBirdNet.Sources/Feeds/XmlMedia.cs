using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Reads the files of an item: enclosures, Media RSS and podcast art.</summary>
internal static class XmlMedia
{
    public static IReadOnlyList<FeedMedia> Read(Element item, Uri? baseAddress)
    {
        // A group holds one thing in several forms, of which one is enough.
        var groups = item.All("media:group").ToList();
        var bestOfGroups = groups.Select(group => PickBest(group.All("media:content"))).OfType<Element>();
        var contents = item.All("media:content").Concat(bestOfGroups).ToList();
        var elements = item.All("enclosure").Concat(XmlLinks.WithRelation(item, "enclosure")).Concat(contents);
        var files = elements.Select(element => ReadFile(element, baseAddress)).OfType<FeedMedia>().ToList();

        var thumbnailOwners = groups.Prepend(item).Concat(contents);
        var cover = FindCover(item, thumbnailOwners, baseAddress);
        var seconds = MediaAttributes.ParseSeconds(item.Text("itunes:duration"));
        var media = files.ConvertAll(file => WithItemDefaults(file, seconds, cover?.Url));

        // Beside a picture, a thumbnail is only a smaller copy.
        if (cover is not null && !files.Exists(file => file.IsPicture))
        {
            media.Add(cover);
        }

        return media;
    }

    /// <summary>The item's magnet links, wherever a torrent feed puts them.</summary>
    public static IReadOnlyList<string> ReadMagnets(Element item)
    {
        var holders = item.Children.Concat(item["torrent"]?.Children ?? []).Where(MayHoldMagnet);
        var written = holders.Select(element =>
            element.Attribute("url") ?? element.Attribute("href") ?? element.Attribute("value") ?? element.Content()
        );
        return [.. written.Select(Links.AsMagnet).OfType<string>().Distinct()];
    }

    private static bool MayHoldMagnet(Element element) =>
        element.Name is "enclosure" or "link" or "atom:link" or "media:content"
        || element.Name.EndsWith("magneturi", StringComparison.Ordinal)
        || element.Attribute("name") == "magneturl";

    private static FeedMedia WithDimensions(FeedMedia file, Element element) =>
        file with
        {
            Width = MediaAttributes.ParseSize(element.Attribute("width")),
            Height = MediaAttributes.ParseSize(element.Attribute("height")),
        };

    /// <summary>The form that is marked as the default, or else the widest.</summary>
    private static Element? PickBest(IEnumerable<Element> forms) =>
        forms
            .OrderByDescending(form => form.Attribute("isdefault") == "true")
            .ThenByDescending(form => MediaAttributes.ParseSize(form.Attribute("width")) ?? 0)
            .FirstOrDefault();

    private static FeedMedia? FindCover(Element item, IEnumerable<Element> thumbnailOwners, Uri? baseAddress)
    {
        var thumbnail = PickBest(thumbnailOwners.SelectMany(owner => owner.All("media:thumbnail")));
        if (FeedMedia.Picture(Links.Resolve(thumbnail?.Attribute("url"), baseAddress)) is { } picture)
        {
            return WithDimensions(picture, thumbnail!);
        }

        var art = item["itunes:image"]?.Attribute("href") ?? item.Text("itunes:image") ?? item["image"]?.Text("url");
        return FeedMedia.Picture(Links.Resolve(art, baseAddress));
    }

    private static FeedMedia WithItemDefaults(FeedMedia file, long? seconds, Uri? poster) =>
        file.IsPlayable ? file with { Seconds = file.Seconds ?? seconds, Poster = file.Poster ?? poster } : file;

    private static FeedMedia? ReadFile(Element element, Uri? baseAddress)
    {
        var writtenUrl = element.Attribute("url") ?? element.Attribute("href") ?? element.Attribute("resource");
        if (Links.Resolve(writtenUrl, baseAddress) is not { } url)
        {
            return null;
        }

        // Blog engines list the author's avatar as content, and video sites a Flash player that nothing can run.
        var type = MediaAttributes.FindType(url, element.Attribute("type"), element.Attribute("medium"));
        if (url.Host.EndsWith("gravatar.com", StringComparison.Ordinal) || type == "application/x-shockwave-flash")
        {
            return null;
        }

        // A file of unknown type that has a width but no duration is a picture.
        var seconds = MediaAttributes.ParseSeconds(element.Attribute("duration"));
        if (type is null && seconds is null && element.Attribute("width") is not null)
        {
            type = "image/*";
        }

        var title = element.Attribute("title") ?? element.Text("media:title", "media:description");
        var file = new FeedMedia(url, type)
        {
            Title = FeedText.LineOfMarkup(title),
            Size = MediaAttributes.ParseSize(element.Attribute("length") ?? element.Attribute("filesize")),
            Seconds = seconds,
            Poster = Links.Resolve(element["media:thumbnail"]?.Attribute("url"), baseAddress),
        };
        return WithDimensions(file, element);
    }
}
