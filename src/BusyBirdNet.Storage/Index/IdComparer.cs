namespace BusyBirdNet.Storage.Index;

/// <summary>Lets a set of one timeline's handles be searched by the bytes of an id.</summary>
internal sealed class IdComparer(EntryTable table)
    : IEqualityComparer<int>,
        IAlternateEqualityComparer<ReadOnlySpan<byte>, int>
{
    public bool Equals(int x, int y) => x == y || Equals(table[x].Utf8Id, y);

    public int GetHashCode(int obj) => GetHashCode(table[obj].Utf8Id);

    public bool Equals(ReadOnlySpan<byte> alternate, int other) => alternate.SequenceEqual(table[other].Utf8Id);

    public int GetHashCode(ReadOnlySpan<byte> alternate)
    {
        var hash = default(HashCode);
        hash.AddBytes(alternate);
        return hash.ToHashCode();
    }

    public int Create(ReadOnlySpan<byte> alternate) => throw new NotSupportedException("An id alone has no handle.");
}
