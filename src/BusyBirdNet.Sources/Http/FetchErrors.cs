using System.Net.Sockets;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>Failures in plain words. They name the host alone and quote nothing that a server sent.</summary>
internal static class FetchErrors
{
    public static string Site(Uri address) =>
        Excerpt.Line(address.IsFile ? Path.GetFileName(address.LocalPath) : address.Authority, 100);

    public static SourceException Private(Uri address) =>
        new(
            $"{Site(address)} is a private address, to which a public source may not lead; if you trust it, list it in {OutboundSettings.PathOf(nameof(OutboundSettings.AllowPrivate))}."
        );

    public static SourceException TooLarge(Uri address, OutboundSettings limits) =>
        new(
            $"The document from {Site(address)} is larger than the limit of {limits.MaxDocumentMiB} MiB ({OutboundSettings.PathOf(nameof(limits.MaxDocumentMiB))})."
        );

    public static SourceException TimedOut(Uri address, OutboundSettings limits) =>
        new(
            $"{Site(address)} timed out: it did not finish answering within {Interval.Format(limits.Timeout)} ({OutboundSettings.PathOf(nameof(limits.Timeout))})."
        );

    public static SourceException Answered(FetchRequest request, FetchResponse answer)
    {
        var withheld = !request.Credentials.IsEmpty && !request.Credentials.Reach(answer.Address);
        var meaning = answer.Status switch
        {
            401 or 403 when withheld =>
                "it wants a login, and the source's is sent only to the site in its own address",
            401 => "it wants a login; check the source's token, or its username and password",
            403 => "it does not allow access",
            404 => "nothing was found at this address",
            410 => "what was at this address is gone for good",
            420 or 429 => "it has had too many requests; poll it less often",
            >= 500 => "the server has a fault or is down",
            _ => "it did not give the document",
        };
        return new SourceException($"{Site(answer.Address)} answered {answer.Status}: {meaning}.")
        {
            NeedsLogin = answer.Status == 401,
            Status = answer.Status,
        };
    }

    public static SourceException Failed(Uri address, Exception fault)
    {
        var site = Site(address);
        var error = (fault as HttpRequestException)?.HttpRequestError ?? (fault as HttpIOException)?.HttpRequestError;
        return new SourceException(
            error switch
            {
                HttpRequestError.NameResolutionError =>
                    $"The name {site} could not be found in DNS; check the address and the network.",
                HttpRequestError.ConnectionError
                    when fault.InnerException is SocketException { SocketErrorCode: SocketError.ConnectionRefused } =>
                    $"{site} refused the connection.",
                HttpRequestError.ConnectionError => $"{site} could not be reached.",
                HttpRequestError.SecureConnectionError =>
                    $"No secure (TLS) connection could be made to {site}: its certificate is not valid, or it does not speak https.",
                HttpRequestError.ProxyTunnelError => $"The proxy would not connect to {site}.",
                HttpRequestError.InvalidResponse
                or HttpRequestError.HttpProtocolError
                or HttpRequestError.ConfigurationLimitExceeded => $"The answer from {site} is not valid HTTP.",
                _ when fault is InvalidDataException or InvalidOperationException =>
                    $"The answer from {site} could not be decompressed.",
                _ when fault is UriFormatException => $"{site} is not a valid host name.",
                _ => $"The answer from {site} was cut off before its end.",
            }
        );
    }
}
