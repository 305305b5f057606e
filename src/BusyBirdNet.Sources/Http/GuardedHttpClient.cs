using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace BusyBirdNet.Sources.Http;

/// <summary>
/// Sends requests, and keeps those whose address a third party chose away from private addresses. There is one
/// connection pool for public addresses and one for private ones, and each connects only to its own kind. So neither a
/// pooled connection nor a name that resolves differently the second time can cross over, and the pool that was used
/// tells what kind of address answered.
/// </summary>
internal sealed class GuardedHttpClient : IDisposable
{
    private readonly NetworkEnvironment network;
    private readonly PrivateAddressAllowList allowList;
    private readonly ConcurrentDictionary<PoolKey, Lazy<HttpMessageInvoker>> pools = new();

    private readonly ConcurrentDictionary<string, bool> publicSources = new();

    public GuardedHttpClient(OutboundSettings settings, NetworkEnvironment network)
    {
        this.network = network;
        allowList = new PrivateAddressAllowList(settings.AllowPrivate);
    }

    private enum Route
    {
        Public,
        Private,
        Proxy,
    }

    /// <summary>Returns the response once its headers have come, and whether a private address gave it.</summary>
    public async Task<(HttpResponseMessage Response, bool IsPrivate)> SendAsync(
        FetchRequest request,
        CancellationToken cancellation
    )
    {
        var target = request.Target;
        var proxied = !network.Proxy.IsBypassed(target.Address) && network.Proxy.GetProxy(target.Address) is not null;
        var host = target.Address.IdnHost;
        var addresses = target.MayBePrivate || proxied ? await ResolveAsync(host, cancellation) : [];
        if (target.MayBePrivate && !addresses.All(network.IsPublic))
        {
            try
            {
                return (await SendByAsync(Route.Private, request, cancellation), IsPrivate: true);
            }
            catch (HttpRequestException exception)
                when (exception.HttpRequestError == HttpRequestError.ConnectionError && addresses.Any(network.IsPublic))
            {
                // Some public names also list an address of their own network, so the public ones are tried next.
            }
        }

        if (proxied && !target.MayBePrivate)
        {
            CheckBeforeProxying(target.Address, addresses);
        }

        var route = proxied ? Route.Proxy : Route.Public;
        var response = await SendByAsync(route, request, cancellation);
        if (request.IsToOwnHost)
        {
            publicSources.TryAdd(host, true);
        }

        return (response, IsPrivate: false);
    }

    /// <summary>Whether a source on this host has answered from a public address since the start.</summary>
    public bool IsPublicSource(string host) => publicSources.ContainsKey(host);

    /// <summary>Whether the host has only private addresses.</summary>
    public async Task<bool> IsPrivateHostAsync(string host, CancellationToken cancellation)
    {
        var addresses = await ResolveAsync(host, cancellation);
        return addresses.Length > 0 && !addresses.Any(network.IsPublic);
    }

    /// <summary>Whether even a third party may lead to this address: it is public, or on the allow list.</summary>
    public bool IsAllowedForThirdParty(string host, IPAddress address) =>
        network.IsPublic(address) || allowList.ContainsHost(host) || allowList.ContainsAddress(address);

    public void Dispose()
    {
        foreach (var pool in pools.Values)
        {
            pool.Value.Dispose();
        }
    }

    /// <summary>Returns no addresses if the name cannot be resolved.</summary>
    private async Task<IPAddress[]> ResolveAsync(string host, CancellationToken cancellation)
    {
        try
        {
            return await network.ResolveAsync(host, cancellation);
        }
        catch (Exception exception) when (exception is SocketException or ArgumentException)
        {
            return [];
        }
    }

    private async ValueTask<Stream> ConnectAsync(
        SocketsHttpConnectionContext context,
        Func<string, IPAddress, bool> isPermitted,
        CancellationToken cancellation
    )
    {
        var host = context.DnsEndPoint.Host;
        var resolved = await ResolveAsync(host, cancellation);
        if (resolved.Length == 0)
        {
            throw new SocketException((int)SocketError.HostNotFound);
        }

        var permitted = Array.FindAll(resolved, address => isPermitted(host, address));
        if (permitted.Length == 0)
        {
            throw FetchErrors.PrivateAddress(context.InitialRequestMessage.RequestUri!);
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(permitted, context.DnsEndPoint.Port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private Task<HttpResponseMessage> SendByAsync(Route route, FetchRequest request, CancellationToken cancellation)
    {
        var key = new PoolKey(route, request.PinnedCertificate, ReusesConnections: !request.NeedsNewConnection);
        var pool = pools.GetOrAdd(key, _ => new Lazy<HttpMessageInvoker>(() => CreatePool(key)));
        return pool.Value.SendAsync(request.ToMessage(), cancellation);
    }

    private HttpMessageInvoker CreatePool(PoolKey key)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = key.Route == Route.Proxy,
            ActivityHeadersPropagator = null,
            PooledConnectionLifetime = key.ReusesConnections ? TimeSpan.FromMinutes(10) : TimeSpan.Zero,
        };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
            CertificatePin.Validate(key.PinnedCertificate, certificate, chain, errors);
        if (key.Route == Route.Proxy)
        {
            handler.Proxy = network.Proxy;
        }
        else
        {
            Func<string, IPAddress, bool> isPermitted = key.Route == Route.Public ? IsAllowedForThirdParty : IsPrivate;
            handler.ConnectCallback = (context, cancellation) => ConnectAsync(context, isPermitted, cancellation);
        }

        return new HttpMessageInvoker(handler);
    }

    private bool IsPrivate(string host, IPAddress address) => !network.IsPublic(address);

    // A proxy resolves the name itself, so the most that can be checked is what the name resolves to here.
    private void CheckBeforeProxying(Uri target, IPAddress[] resolved)
    {
        var host = target.IdnHost;
        if (allowList.ContainsHost(host))
        {
            return;
        }

        if (resolved.Length == 0)
        {
            throw new HttpRequestException(HttpRequestError.NameResolutionError);
        }

        if (!resolved.All(address => IsAllowedForThirdParty(host, address)))
        {
            throw FetchErrors.PrivateAddress(target);
        }
    }

    /// <summary>Each pin has pools of its own, or a connection that it let through would serve other sources.</summary>
    private sealed record PoolKey(Route Route, string? PinnedCertificate, bool ReusesConnections);
}
