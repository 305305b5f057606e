using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Configuration;
using BusyBirdNet.Sources.Pictures;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Pictures;

/// <summary>What a signed address stands for.</summary>
/// <param name="KeptBy">The sequence number of the starred status whose copy comes first, or 0.</param>
internal sealed record SignedFile(RemoteFile File, bool IsMedia = false, long KeptBy = 0);

/// <summary>Turns a file's address into a token that only this server can make, and back.</summary>
internal sealed class PictureSigner(ServerConfiguration configuration)
{
    private const int KeyBytes = 32;
    private const int SignatureBytes = 16;
    private const char Separator = '\n';
    private const string MediaMark = "m";

    private readonly Lazy<byte[]> key = new(() => LoadKey(Path.Combine(configuration.DataFolder, "keys")));

    public string Sign(SignedFile signed)
    {
        var kind = signed.IsMedia ? MediaMark : signed.KeptBy.ToString(CultureInfo.InvariantCulture);
        var fields = string.Join(Separator, kind, signed.File.Trust.Code, signed.File.Address);
        var token = new byte[SignatureBytes + Encoding.UTF8.GetByteCount(fields)];
        var payload = token.AsSpan(SignatureBytes);
        Encoding.UTF8.GetBytes(fields, payload);
        SignatureOf(payload).CopyTo(token);
        return Base64Url.EncodeToString(token);
    }

    /// <summary>Null unless the token is one of ours, unchanged.</summary>
    public SignedFile? Verify(string token)
    {
        if (!Base64Url.IsValid(token, out var length) || length <= SignatureBytes)
        {
            return null;
        }

        var bytes = Base64Url.DecodeFromChars(token).AsSpan();
        var payload = bytes[SignatureBytes..];
        if (!CryptographicOperations.FixedTimeEquals(bytes[..SignatureBytes], SignatureOf(payload)))
        {
            return null;
        }

        var fields = Encoding.UTF8.GetString(payload).Split(Separator, 3);
        var file = new RemoteFile(fields[2], new PictureTrust(fields[1]));
        return fields[0] == MediaMark
            ? new SignedFile(file, IsMedia: true)
            : new SignedFile(file, KeptBy: long.Parse(fields[0], CultureInfo.InvariantCulture));
    }

    private static byte[] LoadKey(string folder)
    {
        var fresh = RandomNumberGenerator.GetBytes(KeyBytes);
        try
        {
            PrivateFiles.CreateFolder(folder);
            using var file = PrivateFiles.Open(Path.Combine(folder, "pictures.key"), FileShare.Read);
            if (file.Length == KeyBytes)
            {
                var stored = new byte[KeyBytes];
                file.ReadExactly(stored);
                return stored;
            }

            file.SetLength(0);
            file.Write(fresh);
            file.Flush(flushToDisk: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Pages must still be shown on a full disk. Their addresses then last until the next start.
        }

        return fresh;
    }

    private ReadOnlySpan<byte> SignatureOf(ReadOnlySpan<byte> payload) =>
        HMACSHA256.HashData(key.Value, payload).AsSpan(0, SignatureBytes);
}
