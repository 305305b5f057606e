using System.Globalization;
using Microsoft.AspNetCore.StaticFiles;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Reads what feeds say of a file.</summary>
internal static class MediaAttributes
{
    private static readonly FileExtensionContentTypeProvider Extensions = new()
    {
        Mappings =
        {
            [".ogg"] = "audio/ogg",
            [".opus"] = "audio/ogg",
            [".flac"] = "audio/flac",
            [".avif"] = "image/avif",
            [".torrent"] = "application/x-bittorrent",
        },
    };

    /// <summary>The type given, else that of the extension, else any of the medium: <c>audio/*</c>.</summary>
    public static string? Type(Uri file, string? given, string? medium = null)
    {
        given = given?.Split(';')[0].Trim().ToLowerInvariant();
        if (
            given is { Length: < 100 } and not ("application/octet-stream" or "binary/octet-stream")
            && given.Contains('/')
        )
        {
            return given;
        }

        var kind = new[] { medium?.ToLowerInvariant(), given }.FirstOrDefault(word =>
            word is "image" or "audio" or "video"
        );
        return Extensions.TryGetContentType(file.AbsolutePath, out var guess)
            && guess.StartsWith(kind ?? "", StringComparison.Ordinal)
                ? guess
            : kind is null ? null
            : kind + "/*";
    }

    /// <summary>Zero, which feeds write for "unknown", gives null.</summary>
    public static long? Size(string? text) => Number(text) is >= 1 and var bytes ? (long)bytes : null;

    /// <summary>Reads <c>3723</c>, <c>62:03</c> and <c>1:02:03</c>.</summary>
    public static long? Seconds(string? text) =>
        text?.Split(':') is { Length: <= 3 } parts
        && parts.Aggregate((double?)0, (sum, part) => (sum * 60) + Number(part)) is >= 1 and var seconds
            ? (long)Math.Round(seconds)
            : null;

    private static double? Number(string? text) =>
        double.TryParse(text?.Trim(), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number)
        && number is >= 0 and < 1e14
            ? number
            : null;
}
