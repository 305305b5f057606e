using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>A picture to send with a post.</summary>
/// <param name="Type">Its media type, as its bytes show it.</param>
/// <param name="Alt">Its description, or "".</param>
internal sealed record DraftPicture(byte[] Bytes, string Type, string Alt)
{
    public const string Key = "pictures";

    private const int MaxPictures = 4;
    private const int MaxMiB = 10;
    private const int MaxAltLength = 1_500;

    public string FileName => $"picture.{Type.Split('/')[1]}";

    public string Fingerprint => $"{Convert.ToHexString(SHA256.HashData(Bytes))} {Alt}";

    /// <summary>Reads a list of objects, each with <c>data</c> in base64 and perhaps <c>alt</c>.</summary>
    public static List<DraftPicture> ReadAll(JsonElement pictures)
    {
        if (pictures.IsAbsent())
        {
            return [];
        }

        if (pictures.ValueKind != JsonValueKind.Array || pictures.GetArrayLength() > MaxPictures)
        {
            throw new RefusedException($"{Key} must be a list of at most {MaxPictures}, each with its data and alt.");
        }

        return [.. pictures.EnumerateArray().Select((picture, index) => Read(picture, $"Picture {index + 1}"))];
    }

    private static DraftPicture Read(JsonElement picture, string name)
    {
        if (picture.Setting("data").Text() is not { } data || !Base64.IsValid(data, out var length))
        {
            throw new RefusedException($"{name} needs its file's bytes in base64, as data.");
        }

        if (length > MaxMiB << 20)
        {
            throw new RefusedException($"{name} is larger than {MaxMiB} MiB.", Refusal.TooLarge);
        }

        var alt = picture.Setting("alt").Text()?.Trim() ?? "";
        if (TextLength.CodePoints(alt) > MaxAltLength)
        {
            throw new RefusedException($"{name} has a description of more than {MaxAltLength} characters.");
        }

        var bytes = Convert.FromBase64String(data);
        var type = TypeOf(bytes) ?? throw new RefusedException($"{name} is not a JPEG, PNG, GIF or WebP file.");
        return new DraftPicture(bytes, type, alt);
    }

    private static string? TypeOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xD8, 0xFF, ..] => "image/jpeg",
            [0x89, .. var rest] when rest.StartsWith("PNG"u8) => "image/png",
            _ when bytes.StartsWith("GIF8"u8) => "image/gif",
            [_, _, _, _, _, _, _, _, .. var rest] when rest.StartsWith("WEBP"u8) => "image/webp",
            _ => null,
        };
}
