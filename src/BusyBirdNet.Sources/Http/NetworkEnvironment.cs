using System.Net;

namespace BusyBirdNet.Sources.Http;

/// <summary>The network around this machine: which addresses are public, DNS and the proxy. Tests replace it.</summary>
internal sealed record NetworkEnvironment(Func<IPAddress, bool> IsPublic, IWebProxy Proxy)
{
    /// <summary>Gives the addresses of a host, which may itself be an address.</summary>
    public Func<string, CancellationToken, Task<IPAddress[]>> ResolveAsync { get; init; } = ResolveByDnsAsync;

    private static async Task<IPAddress[]> ResolveByDnsAsync(string host, CancellationToken cancellation) =>
        IPAddress.TryParse(host, out var literal) ? [literal] : await Dns.GetHostAddressesAsync(host, cancellation);
}
