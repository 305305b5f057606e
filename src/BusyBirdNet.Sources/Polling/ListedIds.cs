using System.Buffers.Binary;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Hashes of the ids and marks that a source has listed, latest first. The store forgets removed ids in time, so this
/// is what keeps a trimmed or deleted status from coming back. Keys that are no longer listed are kept for a while, for
/// feeds that go blank or stale.
/// </summary>
/// <param name="hashes">Each has a key's hash in its high bits, and its latest version's in its low bits.</param>
internal sealed class ListedIds(ulong[] hashes)
{
    internal const int MaxUnlisted = 16_384;

    private const int VersionBits = 16;
    private const int KeyBits = 64 - VersionBits;

    private readonly Dictionary<ulong, ulong> hashesByKey = IndexByKey(hashes);

    public bool IsEmpty => hashes.Length == 0;

    public static ListedIds Unpack(byte[] bytes) =>
        new([.. bytes.Chunk(sizeof(ulong)).Select(chunk => BinaryPrimitives.ReadUInt64BigEndian(chunk))]);

    public bool Contains(string key) => hashesByKey.ContainsKey(KeyPart(Hash(key, null)));

    public bool Contains(string key, string? version) => ContainsHash(Hash(key, version));

    /// <summary>The record after a listing of these keys, or null if it stays as it is.</summary>
    public ListedIds? After(IEnumerable<(string Key, string? Version)> keys)
    {
        var listed = IndexByKey(keys.Select(key => Hash(key.Key, key.Version)));

        // A listing with nothing new pushes nothing out, however short it is.
        if (listed.Values.All(ContainsHash))
        {
            return null;
        }

        var unlisted = hashes.Where(hash => !listed.ContainsKey(KeyPart(hash)));
        return new ListedIds([.. listed.Values, .. unlisted.Take(MaxUnlisted)]);
    }

    public byte[] Pack()
    {
        var bytes = new byte[hashes.Length * sizeof(ulong)];
        for (var i = 0; i < hashes.Length; i++)
        {
            BinaryPrimitives.WriteUInt64BigEndian(bytes.AsSpan(i * sizeof(ulong)), hashes[i]);
        }

        return bytes;
    }

    private static ulong Hash(string key, string? version)
    {
        var versionPart = version is null ? 0 : ShortHash.Number(version) >> KeyBits;
        return (ShortHash.Number(key) << VersionBits) | versionPart;
    }

    private static ulong KeyPart(ulong hash) => hash >> VersionBits;

    private static Dictionary<ulong, ulong> IndexByKey(IEnumerable<ulong> hashes) =>
        hashes.DistinctBy(KeyPart).ToDictionary(KeyPart);

    private bool ContainsHash(ulong hash) => hashesByKey.TryGetValue(KeyPart(hash), out var stored) && stored == hash;
}
