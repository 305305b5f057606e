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
    // Room for a long status id in max_id, or a poll of many timelines.
    private const int MaxRequestLineBytes = 512 * 1024;

    public bool IsLoopback => IPAddress.IsLoopback(Address);

    public static async Task<ListenEndpoint> ResolveAsync(ServerSettings settings) =>
        new(await ResolveHostAsync(settings.Host), settings.Port);

    public void Configure(KestrelServerOptions kestrel, Limits limits)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = limits.RequestMiB * 1024L * 1024L;
        kestrel.Limits.MaxRequestLineSize = MaxRequestLineBytes;
        kestrel.Listen(Address, Port);
    }

    /// <summary>Starts the host, and returns the address to open in a browser.</summary>
    public async Task<Uri> StartAsync(WebApplication app, string pathBase)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is SocketException or IOException { InnerException: AddressInUseException })
        {
            throw new RefusedException(DescribeBindFailure(error), cause: error);
        }

        var listensEverywhere = Address.Equals(IPAddress.Any) || Address.Equals(IPAddress.IPv6Any);
        var host = listensEverywhere ? IPAddress.Loopback : Address;

        // With port 0, the system has chosen one.
        var boundPort = new Uri(app.Urls.First()).Port;
        return new UriBuilder("http", host.ToString(), boundPort, pathBase + "/").Uri;
    }

    private static async Task<IPAddress> ResolveHostAsync(string host)
    {
        if (host == "*")
        {
            return IPAddress.Any;
        }

        if (host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            return IPAddress.Loopback;
        }

        if (IPAddress.TryParse(host, out var address))
        {
            return address;
        }

        try
        {
            var addresses = await Dns.GetHostAddressesAsync(host);
            return addresses[0];
        }
        catch (SocketException error)
        {
            throw new RefusedException(
                $"The host name {host} is not known; give --host an address of this machine, such as 127.0.0.1.",
                cause: error
            );
        }
    }

    private string DescribeBindFailure(Exception error) =>
        error switch
        {
            SocketException { SocketErrorCode: SocketError.AccessDenied } =>
                $"This user may not listen on port {Port}; choose one above 1023 with --port.",
            SocketException =>
                $"{Address} is not an address that this machine can listen on; choose another with --host.",
            _ => $"Port {Port} on {Address} is in use; stop what is using it or choose another with --port.",
        };
}
