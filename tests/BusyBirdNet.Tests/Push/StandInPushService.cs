using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Tests.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Push;

/// <summary>A push message as it came, with its payload decrypted.</summary>
internal sealed record PushedMessage(string Payload, IReadOnlyDictionary<string, string> Headers)
{
    public string this[string name] => JsonElement.Parse(Payload).GetProperty(name).GetString()!;
}

/// <summary>
/// One subscription at a push service on loopback, with the keys of the browser that holds it. It decrypts as RFC 8291
/// says, with none of the server's code or libraries.
/// </summary>
internal sealed class StandInPushService : IDisposable
{
    private const int SaltBytes = 16;
    private const int PointBytes = 65;
    private const int CoordinateBytes = 32;
    private const int TagBytes = 16;

    // The header is the salt, four bytes of record size, one of key length, and the sender's key.
    private const int KeyOffset = SaltBytes + 5;
    private const int HeaderBytes = KeyOffset + PointBytes;

    private readonly ECDiffieHellman key = ECDiffieHellman.Create(ECCurve.NamedCurves.nistP256);
    private readonly byte[] auth = RandomNumberGenerator.GetBytes(16);
    private readonly ConcurrentQueue<PushedMessage> accepted = new();
    private readonly byte[] publicKey;

    public StandInPushService(StandInSite site)
    {
        var point = key.ExportParameters(includePrivateParameters: false).Q;
        publicKey = [4, .. point.X!, .. point.Y!];
        Endpoint = site.Serve($"/push/{Guid.NewGuid():N}", AnswerAsync);
    }

    public string Endpoint { get; }

    /// <summary>As a browser's <c>PushSubscription.toJSON</c> gives it.</summary>
    public object Subscription => SubscriptionAt(Endpoint);

    public IReadOnlyList<PushedMessage> Accepted => [.. accepted];

    /// <summary>The statuses that the next messages are refused with.</summary>
    public ConcurrentQueue<int> Refusals { get; } = new();

    public static ECParameters ReadPoint(byte[] point) =>
        new()
        {
            Curve = ECCurve.NamedCurves.nistP256,
            Q = new ECPoint { X = point[1..^CoordinateBytes], Y = point[^CoordinateBytes..] },
        };

    public object SubscriptionAt(string endpoint) =>
        new
        {
            endpoint,
            keys = new { p256dh = Base64Url.EncodeToString(publicKey), auth = Base64Url.EncodeToString(auth) },
        };

    public void Dispose() => key.Dispose();

    private static byte[] Derive(byte[] secret, byte[] salt, ReadOnlySpan<byte> info, int length) =>
        HKDF.DeriveKey(HashAlgorithmName.SHA256, secret, length, salt, info.ToArray());

    private async Task AnswerAsync(HttpContext context)
    {
        if (Refusals.TryDequeue(out var status))
        {
            context.Response.StatusCode = status;
            context.Response.Headers.RetryAfter = "600";
            return;
        }

        var body = new byte[context.Request.ContentLength!.Value];
        await context.Request.Body.ReadExactlyAsync(body);
        accepted.Enqueue(new PushedMessage(Decrypt(body), StandInSite.CopyHeaders(context.Request)));
        context.Response.StatusCode = StatusCodes.Status201Created;
    }

    private string Decrypt(byte[] body)
    {
        var salt = body[..SaltBytes];
        var senderKey = body[KeyOffset..HeaderBytes];
        using var sender = ECDiffieHellman.Create(ReadPoint(senderKey));
        var shared = key.DeriveRawSecretAgreement(sender.PublicKey);
        var secret = Derive(shared, auth, [.. "WebPush: info\0"u8, .. publicKey, .. senderKey], 32);

        var plain = new byte[body.Length - HeaderBytes - TagBytes];
        using var aes = new AesGcm(Derive(secret, salt, "Content-Encoding: aes128gcm\0"u8, 16), TagBytes);
        var nonce = Derive(secret, salt, "Content-Encoding: nonce\0"u8, 12);
        aes.Decrypt(nonce, body[HeaderBytes..^TagBytes], body[^TagBytes..], plain);

        // The last record ends in a 2, and then any padding.
        return Encoding.UTF8.GetString(plain).TrimEnd('\0').TrimEnd('\u0002');
    }
}
