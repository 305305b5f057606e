using MimeKit;

namespace BusyBirdNet.Sources.Mail;

/// <summary>Undoes a part's transfer encoding, for no more of it than is wanted.</summary>
internal static class PartContent
{
    public static byte[] Read(MimePart part, int maxBytes)
    {
        if (part.Content?.Stream is not { } encoded)
        {
            return [];
        }

        // No transfer encoding makes its content shorter.
        var bytes = new byte[Math.Min(maxBytes, encoded.Length)];
        using var decoded = part.Content.Open();
        var length = decoded.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return bytes[..length];
    }
}
