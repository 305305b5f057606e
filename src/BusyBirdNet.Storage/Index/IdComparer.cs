using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>Lets a set of one timeline's entries be searched by the bytes of an id.</summary>
internal sealed class IdComparer : IEqualityComparer<StatusEntry>, IAlternateEqualityComparer<byte[], StatusEntry>
{
    public static IdComparer Instance { get; } = new();

    public bool Equals(StatusEntry? x, StatusEntry? y) => Equals(x!.Utf8Id, y!);

    public int GetHashCode(StatusEntry obj) => GetHashCode(obj.Utf8Id);

    public bool Equals(byte[] alternate, StatusEntry other) => alternate.AsSpan().SequenceEqual(other.Utf8Id);

    public int GetHashCode(byte[] alternate)
    {
        var hash = default(HashCode);
        hash.AddBytes(alternate);
        return hash.ToHashCode();
    }

    public StatusEntry Create(byte[] alternate) => new() { Utf8Id = alternate };
}
