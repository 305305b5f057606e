using System.Buffers.Binary;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>Pictures that an article holds itself, as <c>data:</c> addresses.</summary>
internal static partial class EmbeddedImages
{
    private const string Unreadable = "data:,";

    // An empty drawing that only holds the place of a lazy image is shorter than this.
    private const int MaxPlaceholderDrawingLength = 200;

    private const int HeaderBytes = 24;
    private const int HeaderLetters = HeaderBytes / 3 * 4;
    private const int GifSizeOffset = 6;
    private const int PngSizeOffset = 16;

    public static bool IsEmbedded(string? address) =>
        address.AsSpan().TrimStart().StartsWith("data:", StringComparison.OrdinalIgnoreCase);

    /// <summary>The address without white space if it holds a bitmap, or else null. An SVG may hold scripts.</summary>
    public static string? AsBitmap(string? address)
    {
        if (!IsEmbedded(address))
        {
            return null;
        }

        var compact = WhiteSpace().Replace(address!, "");
        return Bitmap().IsMatch(compact) ? compact : null;
    }

    /// <summary>Whether the address holds one pixel or an empty drawing.</summary>
    public static bool IsPlaceholder(string? address)
    {
        if (AsBitmap(address) is { } bitmap)
        {
            return IsOnePixel(bitmap.AsSpan(bitmap.IndexOf(',') + 1));
        }

        var isDrawing = IsEmbedded(address) && address!.Contains("image/svg", StringComparison.OrdinalIgnoreCase);
        return isDrawing && address!.Length <= MaxPlaceholderDrawingLength;
    }

    /// <summary>The markup without the data of its large pictures, so that their descriptions stand for them.</summary>
    public static string RemoveLarge(string html) => LargeData().Replace(html, Unreadable);

    private static bool IsOnePixel(ReadOnlySpan<char> base64)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        if (base64.Length < HeaderLetters || !Convert.TryFromBase64Chars(base64[..HeaderLetters], header, out _))
        {
            return false;
        }

        if (header.StartsWith("GIF"u8))
        {
            return BinaryPrimitives.ReadUInt32LittleEndian(header[GifSizeOffset..]) == 0x0001_0001;
        }

        var isPng = header[1..].StartsWith("PNG"u8);
        return isPng && BinaryPrimitives.ReadUInt64BigEndian(header[PngSizeOffset..]) == 0x0000_0001_0000_0001;
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex WhiteSpace();

    [GeneratedRegex(@"^(?i:data:image/(png|jpe?g|gif|webp|avif|bmp);base64),[A-Za-z0-9+/]+={0,2}\z")]
    private static partial Regex Bitmap();

    [GeneratedRegex(@"data:image/[a-z+]{1,10};base64,[A-Za-z0-9+/=\r\n]{20000,}")]
    private static partial Regex LargeData();
}
