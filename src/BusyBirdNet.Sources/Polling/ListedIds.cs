using System.Buffers.Binary;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Hashes of the ids and marks that a source has listed, latest first. The store forgets removed ids in time, so this
/// is what keeps a trimmed or deleted status away. Ones no longer listed stay a while, for feeds that go blank or stale.
/// The low bits of each hold the version that was listed last.
/// </summary>
internal sealed class ListedIds(ulong[] hashes)
{
    internal const int MaxUnlisted = 16_384;

    private const int VersionBits = 16;

    private readonly Dictionary<ulong, ulong> known = hashes
        .DistinctBy(hash => hash >> VersionBits)
        .ToDictionary(hash => hash >> VersionBits);

    public static ListedIds Unpack(byte[] bytes) =>
        new([.. bytes.Chunk(sizeof(ulong)).Select(chunk => BinaryPrimitives.ReadUInt64BigEndian(chunk))]);

    public bool Contains(string key) => known.ContainsKey(Hash(key, null) >> VersionBits);

    public bool Contains(string key, string? version) => Holds(Hash(key, version));

    /// <summary>The record after a listing, or null if it needs no writing.</summary>
    public ListedIds? After(IEnumerable<(string Key, string? Version)> keys)
    {
        var listed = keys.Select(key => Hash(key.Key, key.Version))
            .DistinctBy(hash => hash >> VersionBits)
            .ToDictionary(hash => hash >> VersionBits);

        // A listing with nothing new pushes nothing out, however short it is.
        return listed.Values.All(Holds)
            ? null
            : new ListedIds([
                .. listed.Values,
                .. hashes.Where(hash => !listed.ContainsKey(hash >> VersionBits)).Take(MaxUnlisted),
            ]);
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

    private static ulong Hash(string key, string? version) =>
        (ShortHash.Number(key) << VersionBits)
        | (version is null ? 0 : ShortHash.Number(version) >> (64 - VersionBits));

    private bool Holds(ulong hash) => known.TryGetValue(hash >> VersionBits, out var held) && held == hash;
}
