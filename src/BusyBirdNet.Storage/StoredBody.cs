using System.Buffers.Binary;
using System.Numerics;

namespace BusyBirdNet.Storage;

/// <summary>
/// A body as it is stored: its JSON, followed by the CRC-32C of that JSON in four little-endian bytes.
/// </summary>
internal static class StoredBody
{
    private const int ChecksumLength = sizeof(uint);

    public static byte[] Pack(ReadOnlySpan<byte> json)
    {
        var stored = new byte[json.Length + ChecksumLength];
        json.CopyTo(stored);
        BinaryPrimitives.WriteUInt32LittleEndian(stored.AsSpan(json.Length), Checksum(json));
        return stored;
    }

    /// <summary>Packs bytes that are known to be damaged, with a checksum that they do not match.</summary>
    public static byte[] PackDamaged(ReadOnlySpan<byte> bytes)
    {
        var stored = Pack(bytes);
        stored[^1] ^= byte.MaxValue;
        return stored;
    }

    /// <summary>The JSON, or null if it does not match its checksum.</summary>
    public static byte[]? Unpack(ReadOnlySpan<byte> stored) =>
        IsIntact(stored) ? stored[..^ChecksumLength].ToArray() : null;

    public static bool IsIntact(ReadOnlySpan<byte> stored)
    {
        if (stored.Length <= ChecksumLength)
        {
            return false;
        }

        var json = stored[..^ChecksumLength];
        var expected = BinaryPrimitives.ReadUInt32LittleEndian(stored[^ChecksumLength..]);
        return Checksum(json) == expected;
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        while (bytes.Length >= sizeof(ulong))
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
            bytes = bytes[sizeof(ulong)..];
        }

        foreach (var remaining in bytes)
        {
            crc = BitOperations.Crc32C(crc, remaining);
        }

        return ~crc;
    }
}
