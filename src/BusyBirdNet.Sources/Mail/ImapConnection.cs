using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Http;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Security;

namespace BusyBirdNet.Sources.Mail;

/// <summary>
/// A connection to a mail server, always over TLS. Each command is limited in time and size, and fails in plain words.
/// Nothing that the server says is quoted, as it may repeat the login.
/// </summary>
internal sealed partial class ImapConnection(
    SourceSettings settings,
    GuardedHttpClient guard,
    OutboundSettings limits,
    CancellationToken cancellation
) : IDisposable
{
    private const int MaxAnswerMiB = 16;

    // As for web requests, no third party is asked about a certificate.
    private readonly ImapClient client = new() { CheckCertificateRevocation = false, Timeout = Timeout.Infinite };
    private MeteredStream? stream;
    private UntrustedCertificateException? untrusted;

    public ImapAddress Address { get; } = ImapAddress.Parse(settings.Url)!;

    public string Site => FetchErrors.Site(Address.Uri);

    public async Task LogInAsync()
    {
        client.ServerCertificateValidationCallback = IsTrusted;
        stream = await RunAsync((_, token) => ConnectAsync(token));
        await SendAsync((_, token) => SecureAsync(stream, token));
        await SendAsync((_, token) => client.AuthenticateAsync(settings.Username!, settings.Password!, token));
    }

    public async Task LogOutAsync()
    {
        try
        {
            await SendAsync((_, token) => client.DisconnectAsync(quit: true, token));
        }
        catch (SourceException)
        {
            // Everything has been read and stored.
        }
    }

    public async Task<T> RunAsync<T>(Func<ImapClient, CancellationToken, Task<T>> command)
    {
        T result = default!;
        await SendAsync(
            async (_, token) =>
            {
                result = await command(client, token);
            }
        );
        return result;
    }

    public void Dispose()
    {
        client.Dispose();
        stream?.Dispose();
    }

    [GeneratedRegex("temporar|unavailable|too many|maximum number|try again later", RegexOptions.IgnoreCase)]
    private static partial Regex PassingFault();

    private async Task SendAsync(Func<ImapClient, CancellationToken, Task> command)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(limits.Timeout);
        stream?.Allowance = MaxAnswerMiB << 20;
        try
        {
            await command(client, deadline.Token);
        }
        catch (Exception exception) when (exception is not SourceException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw deadline.IsCancellationRequested ? FetchErrors.TimedOut(Address.Uri, limits) : ToFailure(exception);
        }
    }

    // The name is resolved once, so the addresses that are checked are those that are connected to.
    private async Task<MeteredStream> ConnectAsync(CancellationToken token)
    {
        var host = Address.Uri.IdnHost;
        var resolved = IPAddress.TryParse(host, out var literal)
            ? [literal]
            : await Dns.GetHostAddressesAsync(host, token);
        var mayBePrivate = settings.HomeTarget.MayBePrivate;
        var permitted = Array.FindAll(resolved, address => mayBePrivate || guard.IsAllowedForThirdParty(host, address));
        if (permitted.Length == 0)
        {
            throw FetchErrors.PrivateAddress(Address.Uri);
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(permitted, Address.Port, token);
            return new MeteredStream(socket);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private async Task SecureAsync(Stream connection, CancellationToken token)
    {
        var security = Address.UsesStartTls ? SecureSocketOptions.StartTls : SecureSocketOptions.SslOnConnect;
        try
        {
            await client.ConnectAsync(connection, Address.Uri.IdnHost, Address.Port, security, token);
        }
        catch (NotSupportedException)
        {
            throw new SourceException(
                $"{Site} does not offer STARTTLS, and a password is never sent without TLS; try imaps://."
            );
        }
    }

    private bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        try
        {
            return CertificatePin.Validate(settings.Certificate, certificate, chain, errors);
        }
        catch (UntrustedCertificateException exception)
        {
            untrusted = exception;
            return false;
        }
    }

    private SourceException ToFailure(Exception exception)
    {
        if (untrusted is not null)
        {
            var request = new Http.FetchRequest(settings.HomeTarget, Credentials.Of(settings)) { Source = settings };
            return FetchErrors.UntrustedCertificate(request, untrusted);
        }

        if (exception is AuthenticationException && !PassingFault().IsMatch(exception.Message))
        {
            var advice = "check the username and password. Many providers want an app password";
            return new($"{Site} refused the login; {advice}.") { NeedsLogin = true };
        }

        return new(Describe(exception)) { MayPass = true };
    }

    private string Describe(Exception exception) =>
        exception switch
        {
            _ when stream?.Allowance < 0 => $"An answer from {Site} is larger than the limit of {MaxAnswerMiB} MiB.",
            SocketException
            {
                SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData
            } => $"The name {Site} could not be found in DNS; check the address and the network.",
            SocketException { SocketErrorCode: SocketError.ConnectionRefused } => $"{Site} refused the connection.",
            SocketException => $"{Site} could not be reached.",
            SslHandshakeException => $"No secure (TLS) connection could be made to {Site}; "
                + "imaps:// is usually for port 993, and imap:// for port 143.",
            AuthenticationException => $"{Site} cannot take a login at the moment.",
            NotSupportedException => $"{Site} does not take a login with a password.",
            CommandException or MessageNotFoundException => $"{Site} refused to give what was asked of it.",
            _ => $"The answer from {Site} was cut off, or is not IMAP.",
        };
}
