using System.Buffers.Binary;

namespace BusyBirdNet.Sources.Polling;

/// <summary>
/// Hashes of the ids and marks that a source has listed, latest first. The store forgets removed ids in time, so this
/// is what keeps a trimmed or deleted status away. Ones no longer listed stay a while, for feeds that go blank or stale.
/// </summary>
internal sealed class ListedIds(ulong[] hashes)
{
    internal const int MaxUnlisted = 8192;

    private readonly HashSet<ulong> known = [.. hashes];

    public static ListedIds Unpack(byte[] bytes) => new([.. bytes.Chunk(sizeof(ulong)).Select(chunk => BinaryPrimitives.ReadUInt64BigEndian(chunk))]);

    public bool Contains(string key) => known.Contains(ShortHash.Number(key));

    /// <summary>The record after a listing, or null if it needs no writing.</summary>
    public ListedIds? After(IEnumerable<string> keys)
    {
        var listed = keys.Select(key => ShortHash.Number(key)).ToHashSet();

        // A listing with nothing new pushes nothing out, however short it is.
        return listed.IsSubsetOf(known) ? null : new ListedIds([.. listed, .. hashes.Where(hash => !listed.Contains(hash)).Take(MaxUnlisted)]);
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
}
