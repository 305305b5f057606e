using System.Net;
using System.Net.Sockets;

namespace BusyBirdNet.Sources.Http;

/// <summary>The network around this machine.</summary>
internal sealed record NetworkEnvironment(Func<IPAddress, bool> IsPublic, IWebProxy Proxy);

/// <summary>
/// Sends requests, and keeps those that third parties direct off private addresses. Public and private addresses have a
/// pool each, which connects to its own kind alone. So neither a pooled connection nor a name that resolves differently
/// the second time leads across, and the pool tells what kind of address answered.
/// </summary>
internal sealed class GuardedHttpClient : IDisposable
{
    private readonly NetworkEnvironment surroundings;
    private readonly PrivateAddressAllowList allowance;
    private readonly HttpMessageInvoker toPublic;
    private readonly HttpMessageInvoker toPrivate;
    private readonly HttpMessageInvoker toProxy;

    public GuardedHttpClient(OutboundSettings settings, NetworkEnvironment surroundings)
    {
        (this.surroundings, allowance) = (surroundings, new PrivateAddressAllowList(settings.AllowPrivate));
        toPublic = Pool(null, (context, cancellation) => ConnectAsync(context, IsOpenToAll, cancellation));
        toPrivate = Pool(null, (context, cancellation) =>
            ConnectAsync(context, (_, address) => !surroundings.IsPublic(address), cancellation)
        );
        toProxy = Pool(surroundings.Proxy, null);
    }

    /// <summary>The start of the answer, and whether a private address gave it.</summary>
    public async Task<(HttpResponseMessage Response, bool IsPrivate)> SendAsync(
        FetchTarget target,
        Func<HttpRequestMessage> message,
        CancellationToken cancellation
    )
    {
        var host = target.Address.IdnHost;
        var proxied =
            !surroundings.Proxy.IsBypassed(target.Address) && surroundings.Proxy.GetProxy(target.Address) is not null;
        var addresses = target.MayBePrivate || proxied ? await ResolveAsync(host, cancellation) : [];
        if (target.MayBePrivate && !addresses.All(surroundings.IsPublic))
        {
            try
            {
                return (await toPrivate.SendAsync(message(), cancellation), true);
            }
            catch (HttpRequestException fault)
                when (fault.HttpRequestError == HttpRequestError.ConnectionError && addresses.Any(surroundings.IsPublic)
                )
            {
                // Some public names also list an address of their own network.
            }
        }

        // A proxy resolves the name itself, so the most that can be checked is what it resolves to here.
        if (
            proxied
            && !target.MayBePrivate
            && !allowance.Names(host)
            && (addresses.Length == 0 || !addresses.All(address => IsOpenToAll(host, address)))
        )
        {
            throw addresses.Length == 0
                ? new HttpRequestException(HttpRequestError.NameResolutionError)
                : FetchErrors.Private(target.Address);
        }

        return (await (proxied ? toProxy : toPublic).SendAsync(message(), cancellation), false);
    }

    public bool IsOpenToAll(string host, IPAddress address) =>
        surroundings.IsPublic(address) || allowance.Names(host) || allowance.Covers(address);

    public void Dispose()
    {
        toPublic.Dispose();
        toPrivate.Dispose();
        toProxy.Dispose();
    }

    private static HttpMessageInvoker Pool(
        IWebProxy? proxy,
        Func<SocketsHttpConnectionContext, CancellationToken, ValueTask<Stream>>? connect
    ) =>
        new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                AutomaticDecompression = DecompressionMethods.All,
                UseCookies = false,
                UseProxy = proxy is not null,
                Proxy = proxy,
                ConnectCallback = connect,
                ActivityHeadersPropagator = null,
                PooledConnectionLifetime = TimeSpan.FromMinutes(10),
            }
        );

    private static async Task<IPAddress[]> ResolveAsync(string host, CancellationToken cancellation)
    {
        try
        {
            return IPAddress.TryParse(host, out var literal)
                ? [literal]
                : await Dns.GetHostAddressesAsync(host, cancellation);
        }
        catch (Exception fault) when (fault is SocketException or ArgumentException)
        {
            return [];
        }
    }

    private static async ValueTask<Stream> ConnectAsync(
        SocketsHttpConnectionContext context,
        Func<string, IPAddress, bool> permitted,
        CancellationToken cancellation
    )
    {
        var (host, port) = (context.DnsEndPoint.Host, context.DnsEndPoint.Port);
        var found = await ResolveAsync(host, cancellation);
        var addresses = Array.FindAll(found, address => permitted(host, address));
        if (addresses.Length == 0)
        {
            throw found.Length == 0
                ? new SocketException((int)SocketError.HostNotFound)
                : FetchErrors.Private(context.InitialRequestMessage.RequestUri!);
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
