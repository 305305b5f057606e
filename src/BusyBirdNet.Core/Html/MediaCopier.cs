using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>Copies an article's images and the sources of its players, for the <see cref="ArticleBuilder"/>.</summary>
/// <param name="decorations">Gains the addresses of images whose classes or styles, which are lost, mark icons.</param>
internal sealed partial class MediaCopier(ArticleBuilder builder, HashSet<string> decorations)
{
    /// <summary>Whether the image only waits for a script, and the <c>noscript</c> after it has the real one.</summary>
    public bool IsReplacedByFallback(Tag image, Tag? next) =>
        next is not null && HoldsFallbackImage(next) && FindAddress(image) is null && ReadSizes(image) is null;

    public static bool HoldsFallbackImage(Tag element) =>
        element.Name == "noscript" && element.ChildTags.FirstOrDefault()?.Name == "img";

    public void CopyImage(Tag image, Tag to)
    {
        if (Images.FindEmoji(image) is { } emoji)
        {
            to.AddText(emoji);
            return;
        }

        if (Images.IsTracker(image))
        {
            return;
        }

        var ownAddress = FindAddress(image);
        var sizes = ReadSizes(image);
        var address = ownAddress ?? sizes?.LargestAddress ?? FindAddressInSources(image);
        if (address is null)
        {
            CopyEmbeddedImage(image, to);
        }
        else if (PictureAddress.IsVideo(address))
        {
            // Safari plays a video in an img, so some sites put one there.
            MakePlayer(builder.AddCopy("video", image, to), address, poster: null);
        }
        else
        {
            AddImage(image, to, address, ownAddress is null ? null : sizes);
        }
    }

    public Tag AddPlayer(Tag player, Tag to)
    {
        var copy = builder.AddCopy(player.Name, player, to);
        MakePlayer(copy, builder.Resolve(player["src"]), builder.Resolve(player["poster"]));
        return copy;
    }

    public void CopySource(Tag source, Tag to)
    {
        if (to.Name is "audio" or "video" && builder.Resolve(source["src"]) is { } address)
        {
            var copy = builder.AddCopy("source", source, to);
            copy.AddAttribute("src", address);
            copy.AddAttribute("type", source["type"]);
        }
        else if (to.Name == "picture" && ReadSizes(source) is { } sizes)
        {
            var copy = builder.AddCopy("source", source, to);
            sizes.AddTo(copy);
            copy.AddAttribute("type", source["type"]);
            copy.AddAttribute("media", source["media"]);
        }
    }

    private static void MakePlayer(Tag copy, string? address, string? poster)
    {
        copy.AddAttribute("src", address);
        copy.AddAttribute("poster", poster);
        copy.AddAttribute("controls", "");
        copy.AddAttribute("preload", "none");
    }

    /// <summary>A picture that cannot be shown leaves its description, so that the reader knows of it.</summary>
    private void CopyEmbeddedImage(Tag image, Tag to)
    {
        var written = Images.WrittenAddresses(image).FirstOrDefault(link => !EmbeddedImages.IsPlaceholder(link));
        if (EmbeddedImages.AsBitmap(written) is { } bitmap)
        {
            AddImage(image, to, bitmap, sizes: null);
            return;
        }

        var description = image["alt"]?.Trim();
        if (!string.IsNullOrEmpty(description))
        {
            to.AddText($"[Picture: {description}]");
        }
        else if (EmbeddedImages.IsEmbedded(written))
        {
            to.AddText("[A picture that cannot be shown here]");
        }
    }

    private void AddImage(Tag image, Tag to, string address, SourceSet? sizes)
    {
        var copy = builder.AddCopy("img", image, to);
        copy.AddAttribute("src", address);
        sizes?.AddTo(copy);
        copy.AddAttribute("width", Images.ReadDimension(image, "width"));
        copy.AddAttribute("height", Images.ReadDimension(image, "height"));
        copy.AddAttribute("loading", "lazy");
        if (IsStyledAsDecoration(image))
        {
            decorations.Add(address);
        }
    }

    private static bool IsWholeBitmap(string address) =>
        EmbeddedImages.AsBitmap(address) is not null && !EmbeddedImages.IsPlaceholder(address);

    private static bool IsStyledAsDecoration(Tag image)
    {
        string?[] classes = [image["class"], image.Parent?["class"], image.Parent?.Parent?["class"]];
        return classes.Any(names => names is not null && DecorationClass().IsMatch(names))
            || IconSizeStyle().IsMatch(image["style"] ?? "");
    }

    private string? FindAddress(Tag image) =>
        Images.WrittenAddresses(image).Select(builder.Resolve).FirstOrDefault(address => address is not null);

    private SourceSet? ReadSizes(Tag element) => SourceSet.Read(element, builder.Resolve);

    private string? FindAddressInSources(Tag image)
    {
        if (Images.WrittenAddresses(image).Any(IsWholeBitmap))
        {
            return null;
        }

        var source = image.Parent?.Name == "picture" ? image.Parent.ChildTags.First() : null;
        return source?.Name == "source" ? ReadSizes(source)?.LargestAddress : null;
    }

    [GeneratedRegex(@"(^|[\s_-])(avatar|gravatar|icon|favicon|emoji|share|sharing|feedflare)($|[\s_-])")]
    private static partial Regex DecorationClass();

    [GeneratedRegex(@"(?<![\w-])(max-)?(width|height)\s*:\s*([1-4]?[0-9]px|[12](\.[0-9]+)?em)")]
    private static partial Regex IconSizeStyle();
}
