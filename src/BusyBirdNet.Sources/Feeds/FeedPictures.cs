using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Chooses the pictures that stand for an item.</summary>
internal static class FeedPictures
{
    /// <summary>
    /// The item's attached pictures, each in its largest size, or else the first picture in its body. Icons, avatars
    /// and buttons are passed over.
    /// </summary>
    /// <param name="icons">The feed's icon and the authors' avatars.</param>
    public static List<Picture> Choose(IEnumerable<FeedMedia> media, Article body, IEnumerable<Uri?> icons)
    {
        var iconNames = icons.OfType<Uri>().Select(icon => PictureAddress.WithoutSize(icon.AbsoluteUri)).ToList();
        var attached = media
            .Where(file =>
                file.IsPicture && !PictureAddress.IsDecoration(file.Url.AbsoluteUri, file.Width, file.Height)
            )
            .GroupBy(file => PictureAddress.WithoutSize(file.Url.AbsoluteUri))
            .Where(sizes => !iconNames.Contains(sizes.Key))
            .Select(sizes => Largest(sizes, body))
            .ToList();
        if (attached.Count > 0)
        {
            return attached;
        }

        return
        [
            .. body.Pictures.Where(picture => !iconNames.Contains(PictureAddress.WithoutSize(picture.Url))).Take(1),
        ];
    }

    private static Picture Largest(IGrouping<string, FeedMedia> sizes, Article body)
    {
        var file = sizes.MaxBy(WidthOf)!;
        var description = sizes.Select(size => size.Title).FirstOrDefault(title => title is not null);
        var inBody = body.Pictures.FirstOrDefault(picture => PictureAddress.WithoutSize(picture.Url) == sizes.Key);
        var isThumbnail =
            inBody is not null && PictureAddress.WidthOf(inBody.Url) > PictureAddress.WidthOf(file.Url.AbsoluteUri);
        return isThumbnail
            ? new Picture(inBody!.Url, description ?? inBody.Alt)
            : new Picture(file.Url.AbsoluteUri, description);
    }

    private static long WidthOf(FeedMedia file) => file.Width ?? PictureAddress.WidthOf(file.Url.AbsoluteUri);
}
