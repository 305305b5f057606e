using System.Buffers.Text;
using System.Security.Cryptography;
using BusyBirdNet.Core;

namespace BusyBirdNet.Push;

/// <summary>A P-256 key pair in base64url. It holds a secret, so it is never printed.</summary>
internal sealed record VapidKeyPair(string PublicKey, string PrivateKey)
{
    public override string ToString() => nameof(VapidKeyPair);
}

/// <summary>The keys by which push services know this server. They are made when a browser first asks.</summary>
internal sealed class VapidKeys(SealedDocuments documents) : IDisposable
{
    public const string Kind = "vapid";

    private const string DocumentKey = "keys";
    private const byte UncompressedPoint = 4;

    private readonly SemaphoreSlim turn = new(1);
    private VapidKeyPair? pair;

    public Task<VapidKeyPair> GetAsync() => turn.InTurnAsync(LoadOrCreateAsync);

    public void Dispose() => turn.Dispose();

    private static VapidKeyPair Generate()
    {
        using var signer = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var key = signer.ExportParameters(includePrivateParameters: true);
        byte[] point = [UncompressedPoint, .. key.Q.X!, .. key.Q.Y!];
        return new VapidKeyPair(Base64Url.EncodeToString(point), Base64Url.EncodeToString(key.D));
    }

    private async Task<VapidKeyPair> LoadOrCreateAsync()
    {
        pair ??= documents.ReadAll<VapidKeyPair>(Kind).FirstOrDefault().Document;
        if (pair is null)
        {
            var created = Generate();
            await documents.WriteAsync(Kind, DocumentKey, created);
            pair = created;
        }

        return pair;
    }
}
