using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace BusyBirdNet.Sources;

/// <summary>A 64-bit hash of some strings. Stored ids are made of these, so the algorithm must never change.</summary>
internal static class ShortHash
{
    public static ulong Number(params ReadOnlySpan<string?> parts)
    {
        var joined = Encoding.UTF8.GetBytes(string.Join('\0', parts));
        return BinaryPrimitives.ReadUInt64BigEndian(SHA256.HashData(joined));
    }

    public static string Of(params ReadOnlySpan<string?> parts) =>
        Number(parts).ToString("x16", CultureInfo.InvariantCulture);

    /// <summary>The <see cref="Poll.IdScope"/> of a source that starts at this address.</summary>
    public static string Scope(Uri address) => Of(address.AbsoluteUri);
}
