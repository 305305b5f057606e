using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Statuses;

/// <summary>
/// The number that stands for a source in an entry: a hash of the source's id. It is stored, so the hash must not
/// change.
/// </summary>
public static class SourceHash
{
    /// <summary>The value for a status that no source brought.</summary>
    public const long None = 0;

    public static long Of(string sourceId)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(Encoding.UTF8.GetBytes(sourceId), hash);
        return BinaryPrimitives.ReadInt64BigEndian(hash);
    }

    /// <summary>The hash of the source that a status names in <c>busybird.source.id</c>.</summary>
    internal static long OfStatus(JsonElement status)
    {
        var sourceId = status.Field("busybird").Field("source").Text("id");
        return sourceId is null ? None : Of(sourceId);
    }
}
