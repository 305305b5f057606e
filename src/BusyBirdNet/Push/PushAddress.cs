using System.Buffers.Text;
using System.Security.Cryptography;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Push;

/// <summary>A browser's push subscription. Whoever holds it can notify the device, so it is never printed.</summary>
/// <param name="P256dh">The device's public key, as an uncompressed point in base64url.</param>
/// <param name="Auth">The secret that the device shares with us, in base64url.</param>
internal sealed record PushAddress(string Endpoint, string P256dh, string Auth)
{
    private const int MaxEndpointLength = 2_048;
    private const int AuthBytes = 16;
    private const int CoordinateBytes = 32;
    private const int PointBytes = 1 + (2 * CoordinateBytes);
    private const byte UncompressedPoint = 4;

    /// <summary>The push service's host, which is no secret.</summary>
    public string Site() => new Uri(Endpoint).Authority;

    /// <exception cref="RefusedException">No message could be sent to this address.</exception>
    public void Validate()
    {
        if (!IsEndpoint(Endpoint))
        {
            throw new RefusedException(
                $"The subscription's endpoint must be an https address of at most {MaxEndpointLength} characters."
            );
        }

        if (!IsPublicKey(P256dh))
        {
            throw new RefusedException("The subscription's p256dh must be a P-256 public key in base64url.");
        }

        if (!HasBytes(Auth, AuthBytes))
        {
            throw new RefusedException($"The subscription's auth must be {AuthBytes} bytes in base64url.");
        }
    }

    public override string ToString() => nameof(PushAddress);

    private static bool IsEndpoint(string text)
    {
        if (text.Length > MaxEndpointLength || WebAddress.Parse(text) is not { UserInfo: "" } address)
        {
            return false;
        }

        // Plain http never leaves this machine, and even there it needs the outbound guard's leave.
        var isSecure = address.Scheme == Uri.UriSchemeHttps || address.IsLoopback;
        return isSecure && Uri.IsWellFormedUriString(text, UriKind.Absolute);
    }

    private static bool HasBytes(string text, int count) =>
        !text.Any(char.IsWhiteSpace) && Base64Url.IsValid(text, out var length) && length == count;

    private static bool IsPublicKey(string text)
    {
        if (!HasBytes(text, PointBytes))
        {
            return false;
        }

        var bytes = Base64Url.DecodeFromChars(text);
        var point = new ECPoint { X = bytes[1..^CoordinateBytes], Y = bytes[^CoordinateBytes..] };
        try
        {
            // The import fails for a point that is not on the curve.
            using var key = ECDiffieHellman.Create(
                new ECParameters { Curve = ECCurve.NamedCurves.nistP256, Q = point }
            );
            return bytes[0] == UncompressedPoint;
        }
        catch (Exception error) when (error is CryptographicException or PlatformNotSupportedException)
        {
            return false;
        }
    }
}
