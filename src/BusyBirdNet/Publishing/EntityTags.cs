using System.Security.Cryptography;

namespace BusyBirdNet.Publishing;

/// <summary>Makes the ETags of published files.</summary>
internal static class EntityTags
{
    private const int HashBytes = 16;

    /// <summary>A hash of the body, in the quotes that the header needs.</summary>
    public static string Of(byte[] body)
    {
        var hash = Convert.ToHexStringLower(SHA256.HashData(body).AsSpan(0, HashBytes));
        return $"\"{hash}\"";
    }
}
