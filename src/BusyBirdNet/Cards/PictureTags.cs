using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Cards;

/// <summary>Gives the addresses that a card's pictures and players are to have in place of their own.</summary>
internal interface IAddressMap
{
    /// <summary>Whether there is a lasting copy of the picture, so that its other sizes are not to be offered.</summary>
    bool IsKept(string address);

    string MapPicture(string address);

    string MapMedia(string address);
}

/// <summary>
/// Replaces every web address that a browser would load by itself. It reads only markup of our own writing, in which
/// each value is in double quotes, and no text or value holds an angle bracket.
/// </summary>
internal sealed partial class PictureTags
{
    private const string CandidateSeparator = ", ";

    private static readonly SearchValues<string> LoadingTags = SearchValues.Create(
        ["<img ", "<video ", "<audio ", "<source "],
        StringComparison.Ordinal
    );

    private readonly string html;
    private readonly IAddressMap map;
    private readonly StringBuilder output;
    private int copied;
    private Range? openLink;
    private bool isInGallery;

    private PictureTags(string html, IAddressMap map)
    {
        this.html = html;
        this.map = map;
        output = new StringBuilder(html.Length + 512);
    }

    public static string Rewrite(string html, IAddressMap map) =>
        html.AsSpan().ContainsAny(LoadingTags) ? new PictureTags(html, map).RewriteAll() : html;

    /// <summary>The name at the end of an address, if it is that of a picture file.</summary>
    public static string? FileNameOf(string address)
    {
        var path = address.AsSpan();
        var end = path.IndexOfAny('?', '#');
        path = end < 0 ? path : path[..end];
        var name = path[(path.LastIndexOf('/') + 1)..];
        return PictureFile().IsMatch(name) ? name.ToString() : null;
    }

    private static bool IsWebAddress(string address) =>
        address.AsSpan().TrimStart().StartsWith("http", StringComparison.OrdinalIgnoreCase);

    // A candidate without a size counts as 1x.
    private static double SizeOf(string[] candidate) =>
        candidate is [_, var size]
        && double.TryParse(size.TrimEnd('w', 'x'), CultureInfo.InvariantCulture, out var number)
            ? number
            : 1;

    [GeneratedRegex(
        """<(img|source|video|audio) [^>]*>|<a [^>]*>|</a>|<div class="bb-gallery"|</div>""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex RelevantTag();

    [GeneratedRegex(@"^[^:]+\.(avif|gif|jpe?g|png|svg|webp)\z", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex PictureFile();

    private string RewriteAll()
    {
        foreach (var match in RelevantTag().EnumerateMatches(html))
        {
            Visit(match.Index..(match.Index + match.Length));
        }

        return output.Append(html.AsSpan(copied)).ToString();
    }

    private void Visit(Range tag)
    {
        var text = html.AsSpan(tag);
        if (text.StartsWith("<a "))
        {
            openLink = tag;
        }
        else if (text is "</a>")
        {
            openLink = null;
        }
        else if (text is "</div>" || text.StartsWith("<div"))
        {
            isInGallery = text is not "</div>";
        }
        else if (text.StartsWith("<img"))
        {
            AddFullSize(tag);
            Replace(tag, " src=\"", map.MapPicture);
            ReplaceSizes(tag);
        }
        else
        {
            Replace(tag, " src=\"", map.MapMedia);
            Replace(tag, " poster=\"", map.MapPicture);
            ReplaceSizes(tag);
        }
    }

    /// <summary>The lightbox shows the picture that a link leads to, while the link itself stays as it is.</summary>
    private void AddFullSize(Range image)
    {
        if (openLink is not { } link || Read(link, " href=\"") is not { } address || !IsWebAddress(address))
        {
            return;
        }

        if (isInGallery || FileNameOf(address) is not null || address == Read(image, " src=\""))
        {
            var afterName = image.Start.Value + "<img".Length;
            Write(afterName..afterName, $" data-full=\"{HtmlBuilder.Escape(map.MapPicture(address))}\"");
        }
    }

    private void Replace(Range tag, string opening, Func<string, string> mapAddress)
    {
        if (Find(tag, opening) is not { } value)
        {
            return;
        }

        var address = WebUtility.HtmlDecode(html[value]);
        if (IsWebAddress(address))
        {
            Write(value, HtmlBuilder.Escape(mapAddress(address)));
        }
    }

    private void ReplaceSizes(Range tag)
    {
        if (Find(tag, " srcset=\"") is not { } value)
        {
            return;
        }

        var written = WebUtility.HtmlDecode(html[value]).Split(CandidateSeparator);
        var candidates = written.Select(candidate => candidate.Split(' ')).ToList();
        var largest = candidates.MaxBy(SizeOf)!;
        if (map.IsKept(largest[0]))
        {
            candidates = [largest];
        }
        else if (Read(tag, " src=\"") is { } usual && map.IsKept(usual))
        {
            candidates = [];
        }

        var mapped = candidates.Select(parts => string.Join(' ', [map.MapPicture(parts[0]), .. parts[1..]]));
        Write(value, HtmlBuilder.Escape(string.Join(CandidateSeparator, mapped)));
    }

    private string? Read(Range tag, string opening) =>
        Find(tag, opening) is { } value ? WebUtility.HtmlDecode(html[value]) : null;

    /// <summary>Where an attribute's value lies.</summary>
    private Range? Find(Range tag, string opening)
    {
        // A description may end in the attribute's name, so the tag is read from value to value.
        var position = tag.Start.Value;
        while (html.AsSpan(position..tag.End).Contains('"'))
        {
            var quote = html.IndexOf('"', position);
            var end = html.IndexOf('"', quote + 1);
            if (html.AsSpan(position..(quote + 1)).EndsWith(opening))
            {
                return (quote + 1)..end;
            }

            position = end + 1;
        }

        return null;
    }

    // Our markup has src before poster and srcset, so the places only ever move on.
    private void Write(Range place, string replacement)
    {
        output.Append(html.AsSpan(copied..place.Start.Value)).Append(replacement);
        copied = place.End.Value;
    }
}
