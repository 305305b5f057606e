using System.Net;
using BusyBirdNet.Sources.Http;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Support;

/// <summary>Keeps a server under test on this machine, whatever addresses its statuses hold.</summary>
internal static class LoopbackNetwork
{
    /// <summary>The loopback address that stands for the Internet.</summary>
    public const string PublicHost = "127.0.0.9";

    private static readonly IPAddress PublicAddress = IPAddress.Parse(PublicHost);

    /// <summary>No host but a loopback one resolves, and DNS is never asked.</summary>
    public static void Use(IServiceCollection services) =>
        services.AddSingleton(
            new NetworkEnvironment(PublicAddress.Equals, new WebProxy())
            {
                ResolveAsync = (host, _) => Task.FromResult(Resolve(host)),
            }
        );

    /// <summary>For a server in another process: a proxy on a port that nothing listens on.</summary>
    public static void Confine(IDictionary<string, string?> variables)
    {
        variables["http_proxy"] = "http://127.0.0.1:1";
        variables["https_proxy"] = "http://127.0.0.1:1";
        variables["no_proxy"] = "localhost,127.0.0.1,127.0.0.2,[::1],0.0.0.0";
    }

    private static IPAddress[] Resolve(string host)
    {
        if (host == "localhost")
        {
            return [IPAddress.Loopback];
        }

        return IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address) ? [address] : [];
    }
}
