using System.Net;
using System.Net.Sockets;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace BusyBirdNet.Web;

/// <summary>The address that the server listens on, and what to say when it cannot.</summary>
internal sealed record ListenEndpoint(IPAddress Address, int Port)
{
    public bool IsLoopback => IPAddress.IsLoopback(Address);

    public static async Task<ListenEndpoint> ResolveAsync(ServerSettings settings)
    {
        if (settings.Host == "*" || settings.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            return new ListenEndpoint(settings.Host == "*" ? IPAddress.Any : IPAddress.Loopback, settings.Port);
        }

        try
        {
            return new ListenEndpoint(
                IPAddress.TryParse(settings.Host, out var address)
                    ? address
                    : (await Dns.GetHostAddressesAsync(settings.Host))[0],
                settings.Port
            );
        }
        catch (SocketException fault)
        {
            throw new RefusedException(
                $"The host name {settings.Host} is not known; give --host an address of this machine, such as 127.0.0.1.",
                cause: fault
            );
        }
    }

    public void Configure(KestrelServerOptions kestrel, Limits limits)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = (long)limits.RequestMiB << 20;

        // Room for a long status id in max_id, or a poll of many timelines.
        kestrel.Limits.MaxRequestLineSize = 512 << 10;
        kestrel.Listen(Address, Port);
    }

    /// <summary>Starts the host and gives the address to open.</summary>
    public async Task<Uri> StartAsync(WebApplication app, string pathBase)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception fault) when (fault is SocketException or IOException { InnerException: AddressInUseException })
        {
            throw new RefusedException(
                (fault as SocketException)?.SocketErrorCode switch
                {
                    null => $"Port {Port} on {Address} is in use; stop what is using it or choose another with --port.",
                    SocketError.AccessDenied =>
                        $"This user may not listen on port {Port}; choose one above 1023 with --port.",
                    _ => $"{Address} is not an address that this machine can listen on; choose another with --host.",
                },
                cause: fault
            );
        }

        var host = Address.Equals(IPAddress.Any) || Address.Equals(IPAddress.IPv6Any) ? IPAddress.Loopback : Address;
        return new UriBuilder("http", host.ToString(), new Uri(app.Urls.First()).Port, pathBase + "/").Uri;
    }
}
