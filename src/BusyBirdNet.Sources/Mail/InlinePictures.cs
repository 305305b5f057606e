using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using MimeKit;

namespace BusyBirdNet.Sources.Mail;

/// <summary>
/// Puts a message's own pictures into its article as <c>data:</c> addresses. They go in last, in the room that the
/// text leaves, so that no picture pushes text out.
/// </summary>
internal sealed partial class InlinePictures
{
    private const string ContentIdScheme = "cid:";
    private const string ReferenceScheme = "part:";
    private const int SignatureBytes = 12;

    // The sanitiser adds attributes to links and images.
    private const int SpareCharactersPerTag = 60;

    private readonly Dictionary<string, MimePart> partsByName = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> references = [];
    private readonly HashSet<string> referredNames = new(StringComparer.OrdinalIgnoreCase);

    public static bool IsPicture(MimePart part) => FindFormat(PartContent.Read(part, SignatureBytes)) is not null;

    /// <summary>Notes a part that the text, which may come before or after it, can refer to.</summary>
    public void Offer(MimePart part)
    {
        foreach (var name in NamesOf(part))
        {
            partsByName.TryAdd(name, part);
        }
    }

    /// <summary>What to write as an image's address until <see cref="EmbedIn"/>.</summary>
    public string Refer(string address)
    {
        referredNames.Add(ToName(address));
        references.Add(address);
        return $"{ReferenceScheme}{references.Count - 1}";
    }

    public string Refer(MimePart part)
    {
        var name = $"{ReferenceScheme}{references.Count}";
        partsByName[name] = part;
        return Refer(name);
    }

    public bool IsReferredTo(MimePart part) =>
        NamesOf(part).Any(name => referredNames.Contains(name) && partsByName[name] == part);

    public string EmbedIn(string html)
    {
        var room = HtmlOptions.DefaultMaxLength - html.Length - (html.Count('<') * SpareCharactersPerTag);
        room -= references.Where(address => Find(address) is null).Sum(address => address.Length);
        var dataAddresses = new Dictionary<MimePart, string?>();
        return Image().Replace(html, Embed);

        string Embed(Match image)
        {
            var address = references[int.Parse(image.Groups["index"].ValueSpan, CultureInfo.InvariantCulture)];
            var tagStart = image.Groups["start"].Value;
            if (Find(address) is not { } part)
            {
                return $"{tagStart}{HtmlEscaper.Anywhere.Escape(address)}\">";
            }

            if (!dataAddresses.TryGetValue(part, out var embedded))
            {
                embedded = ToDataAddress(part, room);
                dataAddresses[part] = embedded;
            }

            if (embedded is null)
            {
                return "[A picture that cannot be shown here]";
            }

            if (embedded.Length == 0 || embedded.Length > room)
            {
                return "[A picture that is too large to keep here; it is in your mailbox]";
            }

            room -= embedded.Length;
            return $"{tagStart}{embedded}\">";
        }
    }

    /// <summary>Null if the part is no picture, and empty if it does not fit.</summary>
    private static string? ToDataAddress(MimePart part, int maxLength)
    {
        var maxBytes = Math.Max(SignatureBytes, maxLength / 4 * 3);
        var bytes = PartContent.Read(part, maxBytes + 1);
        if (FindFormat(bytes) is not { } format)
        {
            return null;
        }

        return bytes.Length > maxBytes ? "" : $"data:image/{format};base64,{Convert.ToBase64String(bytes)}";
    }

    private static string ToName(string address) =>
        address.StartsWith(ContentIdScheme, StringComparison.OrdinalIgnoreCase)
            ? Uri.UnescapeDataString(address[ContentIdScheme.Length..]).Trim('<', '>', ' ')
            : address;

    private static IEnumerable<string> NamesOf(MimePart part) =>
        new[] { part.ContentId, part.ContentLocation?.OriginalString, part.FileName }.OfType<string>();

    /// <summary>What the bytes are, whatever the part claims. Null for an SVG, which may hold scripts.</summary>
    private static string? FindFormat(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0x89, .. var rest] when rest.StartsWith("PNG"u8) => "png",
            [0xFF, 0xD8, 0xFF, ..] => "jpeg",
            _ when bytes.StartsWith("GIF8"u8) => "gif",
            [_, _, _, _, _, _, _, _, .. var rest] when bytes.StartsWith("RIFF"u8) && rest.StartsWith("WEBP"u8) =>
                "webp",
            [_, _, _, _, .. var rest] when rest.StartsWith("ftypavif"u8) => "avif",
            [_, _, _, _, _, _, 0, 0, 0, 0, ..] when bytes.StartsWith("BM"u8) => "bmp",
            _ => null,
        };

    // Text and attributes have been escaped, so only an image that was written here can match.
    [GeneratedRegex($"(?<start><img [^<>]*src=\"){ReferenceScheme}(?<index>[0-9]+)\">", RegexOptions.ExplicitCapture)]
    private static partial Regex Image();

    private MimePart? Find(string address) => partsByName.GetValueOrDefault(ToName(address));
}
