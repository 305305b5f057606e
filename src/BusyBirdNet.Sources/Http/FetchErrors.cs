using System.Net.Sockets;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using ZstdSharp;

namespace BusyBirdNet.Sources.Http;

/// <summary>Failed requests in plain words. The messages name only the host, and quote no sentence of its.</summary>
internal static class FetchErrors
{
    private const int MaxEncodingLength = 20;

    /// <summary>The host, or a local file's name, as a message gives it.</summary>
    public static string Site(Uri address) =>
        Excerpt.Line(address.IsFile ? Path.GetFileName(address.LocalPath) : address.Authority, 100);

    public static SourceException PrivateAddress(Uri address)
    {
        var setting = OutboundSettings.PathOf(nameof(OutboundSettings.AllowPrivate));
        return new(
            $"{Site(address)} is a private address, to which a public source may not lead; "
                + $"if you trust it, list it in {setting}."
        );
    }

    public static SourceException TooLarge(Uri address, OutboundSettings limits)
    {
        var setting = OutboundSettings.PathOf(nameof(limits.MaxDocumentMiB));
        var limit = $"{limits.MaxDocumentMiB} MiB";
        return new($"The document from {Site(address)} is larger than the limit of {limit} ({setting}).");
    }

    public static SourceException TimedOut(Uri address, OutboundSettings limits)
    {
        var setting = OutboundSettings.PathOf(nameof(limits.Timeout));
        var limit = Interval.Format(limits.Timeout);
        return new($"{Site(address)} timed out: it did not finish answering within {limit} ({setting}).")
        {
            MayPass = true,
        };
    }

    public static SourceException UnknownEncoding(Uri address, string name)
    {
        var isPlainName = name.Length <= MaxEncodingLength && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '-');
        var encoding = isPlainName ? $"the encoding '{name}'" : "an encoding";
        return new($"The answer from {Site(address)} is in {encoding}, which BusyBirdNet cannot read.");
    }

    public static SourceException UntrustedCertificate(FetchRequest request, UntrustedCertificateException cause)
    {
        const string Setting = nameof(SourceSettings.Certificate);
        var site = Site(request.Target.Address);
        var notPinned = request.PinnedCertificate is null ? "" : " is not the one that is pinned, and";
        var problem = $"The TLS certificate of {site}{notPinned} is not trusted: {cause.Message}.";
        if (!request.IsToOwnHost)
        {
            return new($"{problem} It can be pinned only for a source whose own address is on that host.");
        }

        return new($"{problem} To trust it anyway, pin it: set the source's {Setting} to {cause.Fingerprint}.")
        {
            UntrustedCertificate = cause.Fingerprint,
        };
    }

    /// <summary>Whether the connection ended before the answer did, as one that the server had closed does.</summary>
    public static bool IsCutOff(Exception exception)
    {
        var isEnded = ErrorOf(exception) is HttpRequestError.ResponseEnded or HttpRequestError.Unknown or null;
        return isEnded && exception is HttpRequestException or IOException;
    }

    /// <summary>The error for a response whose status is not a success.</summary>
    public static SourceException FromStatus(FetchRequest request, FetchResponse response)
    {
        var loginWasWithheld = !request.Credentials.IsEmpty && !request.Credentials.AreSentTo(response.Address);
        var meaning = response.Status switch
        {
            401 or 403 when loginWasWithheld =>
                "it wants a login, and the source's is sent only to the site in its own address",
            401 => "it wants a login; check the source's token, or its username and password",
            403 => "it does not allow access",
            404 => "nothing was found at this address",
            410 => "what was at this address is gone for good",
            420 or 429 => "it has had too many requests; poll it less often",
            >= 500 => "the server has a fault or is down",
            _ => "it did not give the document",
        };
        return new SourceException($"{Site(response.Address)} answered {response.Status}: {meaning}.")
        {
            NeedsLogin = response.Status == 401,
            Status = response.Status,
        };
    }

    /// <summary>The error for a request that got no complete response.</summary>
    public static SourceException FromException(Uri address, Exception exception)
    {
        var site = Site(address);
        var wasRefused = exception.InnerException is SocketException { SocketErrorCode: SocketError.ConnectionRefused };
        var message = ErrorOf(exception) switch
        {
            HttpRequestError.NameResolutionError =>
                $"The name {site} could not be found in DNS; check the address and the network.",
            HttpRequestError.ConnectionError when wasRefused => $"{site} refused the connection.",
            HttpRequestError.ConnectionError => $"{site} could not be reached.",
            HttpRequestError.SecureConnectionError => $"No secure (TLS) connection could be made to {site}: "
                + "it may not speak https, or only an outdated form of it.",
            HttpRequestError.ProxyTunnelError => $"The proxy would not connect to {site}.",
            HttpRequestError.InvalidResponse
            or HttpRequestError.HttpProtocolError
            or HttpRequestError.ConfigurationLimitExceeded => $"The answer from {site} is not valid HTTP.",
            _ when exception is InvalidDataException or InvalidOperationException or ZstdException =>
                $"The answer from {site} could not be decompressed.",
            _ when exception is UriFormatException => $"{site} is not a valid host name.",
            _ => $"The answer from {site} was cut off before its end.",
        };
        return new SourceException(message) { MayPass = true };
    }

    private static HttpRequestError? ErrorOf(Exception exception) =>
        (exception as HttpRequestException)?.HttpRequestError ?? (exception as HttpIOException)?.HttpRequestError;
}
