using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>The files of an item: enclosures, Media RSS and podcast art.</summary>
internal static class XmlMedia
{
    public static IReadOnlyList<FeedMedia> Of(Element item, Uri? baseAddress)
    {
        var groups = item.All("media:group").ToList();

        // A group holds one thing in several forms.
        var contents = item.All("media:content")
            .Concat(groups.SelectMany(group => Best(group.All("media:content"))))
            .ToList();
        var files = item.All("enclosure")
            .Concat(XmlFeed.Related(item, "enclosure"))
            .Concat(contents)
            .Select(element => File(element, baseAddress))
            .OfType<FeedMedia>()
            .ToList();

        var thumbnail = Best(groups.Prepend(item).Concat(contents).SelectMany(owner => owner.All("media:thumbnail")))
            .FirstOrDefault()
            ?.Attribute("url");
        var art = item["itunes:image"]?.Attribute("href") ?? item.Text("itunes:image") ?? item["image"]?.Text("url");
        var cover = FeedMedia.Picture(Links.Resolve(thumbnail, baseAddress) ?? Links.Resolve(art, baseAddress));
        var seconds = MediaAttributes.Seconds(item.Text("itunes:duration"));

        // Beside a picture, a thumbnail is only a smaller copy.
        return
        [
            .. files
                .Select(file =>
                    file.IsPlayable
                        ? file with
                        {
                            Seconds = file.Seconds ?? seconds,
                            Poster = file.Poster ?? cover?.Url,
                        }
                        : file
                )
                .Concat(cover is null || files.Exists(file => file.IsPicture) ? [] : [cover]),
        ];
    }

    private static IEnumerable<Element> Best(IEnumerable<Element> forms) =>
        forms
            .OrderByDescending(form =>
                (form.Attribute("isdefault") == "true", MediaAttributes.Size(form.Attribute("width")) ?? 0)
            )
            .Take(1);

    private static FeedMedia? File(Element element, Uri? baseAddress)
    {
        if (
            Links.Resolve(
                element.Attribute("url") ?? element.Attribute("href") ?? element.Attribute("resource"),
                baseAddress
            )
            is not { } url
        )
        {
            return null;
        }

        // Blog engines list the author's avatar as content, and video sites a Flash player that nothing can run.
        var type = MediaAttributes.Type(url, element.Attribute("type"), element.Attribute("medium"));
        if (url.Host.EndsWith("gravatar.com", StringComparison.Ordinal) || type == "application/x-shockwave-flash")
        {
            return null;
        }

        var seconds = MediaAttributes.Seconds(element.Attribute("duration"));
        return new FeedMedia(
            url,
            type ?? (seconds is null && element.Attribute("width") is not null ? "image/*" : null)
        )
        {
            Title = FeedText.LineOfMarkup(
                element.Attribute("title") ?? element.Text("media:title", "media:description")
            ),
            Size = MediaAttributes.Size(element.Attribute("length") ?? element.Attribute("filesize")),
            Seconds = seconds,
            Poster = Links.Resolve(element["media:thumbnail"]?.Attribute("url"), baseAddress),
        };
    }
}
