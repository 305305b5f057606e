using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Http;

/// <summary>Checks a server's certificate, with an exception for one that the owner has pinned.</summary>
internal static partial class CertificatePin
{
    private const string Prefix = "sha256:";

    /// <summary>Reads a SHA-256 fingerprint as browsers or openssl show it. Null if it is none.</summary>
    public static string? Parse(string text)
    {
        var digits = LabelOrSeparator().Replace(text.Trim(), "");
        var isFingerprint = digits.Length == 2 * SHA256.HashSizeInBytes && digits.All(char.IsAsciiHexDigit);
        return isFingerprint ? Prefix + digits.ToLowerInvariant() : null;
    }

    /// <summary>Accepts what the system trusts, and the certificate with this fingerprint.</summary>
    /// <remarks>It throws in place of refusing, as that is the only way for the cause to reach the request.</remarks>
    public static bool Validate(string? pinned, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (errors == SslPolicyErrors.None || certificate is null)
        {
            return errors == SslPolicyErrors.None;
        }

        var fingerprint = Prefix + Convert.ToHexStringLower(certificate.GetCertHash(HashAlgorithmName.SHA256));
        if (fingerprint != pinned)
        {
            throw new UntrustedCertificateException(fingerprint, DescribeFault(certificate, chain, errors));
        }

        return true;
    }

    private static string DescribeFault(X509Certificate certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (!errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors))
        {
            return "it was made for another name";
        }

        if (chain?.ChainStatus.Any(status => status.Status.HasFlag(X509ChainStatusFlags.NotTimeValid)) == true)
        {
            return "it has expired or is not valid yet, by this machine's clock";
        }

        return certificate.Subject == certificate.Issuer ? "it is self-signed" : "its issuer is not known here";
    }

    [GeneratedRegex(
        @"^sha-?256(\s+fingerprint)?\s*[:=]?|[:\s]",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex LabelOrSeparator();
}

/// <param name="fault">A clause that says what is wrong with the certificate.</param>
internal sealed class UntrustedCertificateException(string fingerprint, string fault) : AuthenticationException(fault)
{
    public string Fingerprint => fingerprint;
}
