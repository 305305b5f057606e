using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Pictures;

/// <summary>Tells the formats that browsers show as images by their first bytes.</summary>
public static partial class ImageFormats
{
    /// <summary>How much of a file is looked at. Only an SVG's prolog needs so much.</summary>
    public const int HeadBytes = 16 * 1024;

    private const int PngChunkNameOffset = 12;
    private const int RiffFormOffset = 8;
    private const int BoxNameOffset = 4;
    private const int BitmapHeaderOffset = 14;
    private const int IconCountOffset = 4;
    private const int ShortestHeader = 18;

    private const string Instruction = @"<\?[^>]*>";
    private const string Comment = "<!--.*?-->";
    private const string Doctype = @"<!DOCTYPE\s+svg[^\[>]*(\[[^\]]*\]\s*)?>";

    /// <summary>The media type of the image that starts with these bytes, or null if it is none.</summary>
    public static string? TypeOf(ReadOnlySpan<byte> head)
    {
        if (head.Length < ShortestHeader)
        {
            return null;
        }

        return head switch
        {
            [0xFF, 0xD8, 0xFF, >= 0xC0, ..] => "image/jpeg",
            [0x89, ..] when IsPng(head) => "image/png",
            _ when head.StartsWith("GIF87a"u8) || head.StartsWith("GIF89a"u8) => "image/gif",
            _ when head.StartsWith("RIFF"u8) && head[RiffFormOffset..].StartsWith("WEBPVP8"u8) => "image/webp",
            _ when head[BoxNameOffset..].StartsWith("ftyp"u8) => TypeOfBrands(head),
            _ when head.StartsWith("BM"u8) && HasBitmapHeader(head) => "image/bmp",
            [0, 0, 1, 0, ..] when head[IconCountOffset] > 0 => "image/x-icon",
            [0xFF, 0x0A, ..] => "image/jxl",
            _ when head[BoxNameOffset..].StartsWith("JXL \r\n"u8) => "image/jxl",
            _ => SvgStart().IsMatch(Decode(head)) ? "image/svg+xml" : null,
        };
    }

    private static bool IsPng(ReadOnlySpan<byte> head) =>
        head[1..].StartsWith("PNG\r\n\x1A\n"u8) && head[PngChunkNameOffset..].StartsWith("IHDR"u8);

    // The header begins with its own length, which tells its version.
    private static bool HasBitmapHeader(ReadOnlySpan<byte> head) =>
        BinaryPrimitives.ReadInt32LittleEndian(head[BitmapHeaderOffset..]) is 12 or 40 or 52 or 56 or 108 or 124;

    // A video has the same container, and differs in the brands that its first box lists.
    private static string? TypeOfBrands(ReadOnlySpan<byte> head)
    {
        var box = head[..Math.Clamp(BinaryPrimitives.ReadInt32BigEndian(head), 0, head.Length)];
        if (box.IndexOf("avif"u8) >= 0 || box.IndexOf("avis"u8) >= 0)
        {
            return "image/avif";
        }

        return box.IndexOf("heic"u8) >= 0 ? "image/heic" : null;
    }

    private static string Decode(ReadOnlySpan<byte> head)
    {
        var encoding = head switch
        {
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        return encoding.GetString(head).TrimStart('\uFEFF');
    }

    [GeneratedRegex(
        $@"^(?>\s+|{Instruction}|{Comment}|{Doctype})*<(\w+:)?svg[\s>]",
        RegexOptions.Singleline | RegexOptions.ExplicitCapture
    )]
    private static partial Regex SvgStart();
}
