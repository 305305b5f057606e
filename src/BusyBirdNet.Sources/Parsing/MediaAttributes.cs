using System.Globalization;
using Microsoft.AspNetCore.StaticFiles;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Reads the type, size and duration that feeds give for a file.</summary>
internal static class MediaAttributes
{
    private const int MaxTypeLength = 99;
    private const double NumberLimit = 1e14;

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

    /// <summary>The MIME type that is given, else that of the extension, else one such as <c>audio/*</c>.</summary>
    /// <param name="medium">The first half of a type, such as <c>audio</c>.</param>
    public static string? FindType(Uri file, string? given, string? medium = null)
    {
        given = given?.Split(';')[0].Trim().ToLowerInvariant();
        if (given is not null && IsSpecificType(given))
        {
            return given;
        }

        // The extension counts only if it agrees with the medium.
        medium = AsMedium(medium?.ToLowerInvariant()) ?? AsMedium(given);
        var hasKnownExtension = Extensions.TryGetContentType(file.AbsolutePath, out var byExtension);
        if (hasKnownExtension && byExtension!.StartsWith(medium ?? "", StringComparison.Ordinal))
        {
            return byExtension;
        }

        return medium is null ? null : medium + "/*";
    }

    /// <summary>Zero, which feeds write for "unknown", gives null.</summary>
    public static long? ParseSize(string? text)
    {
        var size = ParseNumber(text);
        return size >= 1 ? (long)size.Value : null;
    }

    /// <summary>Reads <c>3723</c>, <c>62:03</c> and <c>1:02:03</c>.</summary>
    public static long? ParseSeconds(string? text)
    {
        var parts = text?.Split(':');
        if (parts is null || parts.Length > 3)
        {
            return null;
        }

        var seconds = 0.0;
        foreach (var part in parts)
        {
            if (ParseNumber(part) is not { } number)
            {
                return null;
            }

            seconds = (seconds * 60) + number;
        }

        return seconds >= 1 ? (long)Math.Round(seconds) : null;
    }

    private static bool IsSpecificType(string type) =>
        type.Length <= MaxTypeLength
        && type.Contains('/')
        && type is not ("application/octet-stream" or "binary/octet-stream");

    private static string? AsMedium(string? word) => word is "image" or "audio" or "video" ? word : null;

    private static double? ParseNumber(string? text)
    {
        const NumberStyles Style = NumberStyles.AllowDecimalPoint;
        var isNumber = double.TryParse(text?.Trim(), Style, CultureInfo.InvariantCulture, out var number);
        return isNumber && number is >= 0 and < NumberLimit ? number : null;
    }
}
