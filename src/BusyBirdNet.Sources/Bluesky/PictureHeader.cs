using static System.Buffers.Binary.BinaryPrimitives;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>The type of a picture file, and its size in pixels. A size that is not known is zero.</summary>
internal sealed record PictureHeader(string Type, int Width = 0, int Height = 0)
{
    private const int MinLength = 24;
    private const int PngWidthOffset = 16;
    private const int PngHeightOffset = 20;
    private const int GifWidthOffset = 6;
    private const int GifHeightOffset = 8;
    private const int WebpTypeOffset = 8;

    // A JPEG segment is 0xFF, a marker, a length that counts itself, and the content.
    private const int MarkerLength = 2;
    private const int ContentOffset = 4;
    private const int FrameHeightOffset = 5;
    private const int FrameWidthOffset = 7;
    private const int FrameLength = 9;

    /// <summary>Null unless this is a JPEG, PNG, GIF or WebP file.</summary>
    public static PictureHeader? Read(ReadOnlySpan<byte> file) =>
        file switch
        {
            { Length: < MinLength } => null,
            [0xFF, 0xD8, .. var segments] => ReadJpeg(segments),
            [0x89, .. var rest] when rest.StartsWith("PNG"u8) => new(
                "image/png",
                ReadInt32BigEndian(file[PngWidthOffset..]),
                ReadInt32BigEndian(file[PngHeightOffset..])
            ),
            _ when file.StartsWith("GIF8"u8) => new(
                "image/gif",
                ReadUInt16LittleEndian(file[GifWidthOffset..]),
                ReadUInt16LittleEndian(file[GifHeightOffset..])
            ),
            _ when file[WebpTypeOffset..].StartsWith("WEBP"u8) => new("image/webp"),
            _ => null,
        };

    private static PictureHeader ReadJpeg(ReadOnlySpan<byte> rest)
    {
        var unsized = new PictureHeader("image/jpeg");

        // Exif data may say that the picture is turned, and then its size is not the one that is seen.
        while (
            rest is [0xFF, var marker, ..] && rest.Length >= FrameLength && !rest[ContentOffset..].StartsWith("Exif"u8)
        )
        {
            var startsFrame = marker is 0xC0 or 0xC1 or 0xC2;
            if (startsFrame)
            {
                return unsized with
                {
                    Width = ReadUInt16BigEndian(rest[FrameWidthOffset..]),
                    Height = ReadUInt16BigEndian(rest[FrameHeightOffset..]),
                };
            }

            var length = MarkerLength + ReadUInt16BigEndian(rest[MarkerLength..]);
            rest = rest[Math.Min(length, rest.Length)..];
        }

        return unsized;
    }
}
