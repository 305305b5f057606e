using System.Net;

namespace BusyBirdNet.Sources.Http;

/// <summary>The network around this machine: which addresses are public, and the proxy. Tests replace it.</summary>
internal sealed record NetworkEnvironment(Func<IPAddress, bool> IsPublic, IWebProxy Proxy);
