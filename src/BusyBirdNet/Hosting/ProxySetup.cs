using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Text;
using Microsoft.AspNetCore.HttpOverrides;

namespace BusyBirdNet.Hosting;

/// <summary>Makes a request that came through a proxy look as the browser sent it.</summary>
internal static class ProxySetup
{
    public static void UseProxySettings(this WebApplication app, ServerSettings settings)
    {
        if (settings.TrustedProxies.Count > 0)
        {
            UseTrustedProxies(app, settings.TrustedProxies);
        }

        app.UsePathBase(settings.BasePath);
        if (WebAddress.Parse(settings.PublicUrl) is { } publicUrl)
        {
            UsePublicUrl(app, publicUrl, settings.BasePath);
        }
    }

    private static void UseTrustedProxies(WebApplication app, IReadOnlyList<string> proxies)
    {
        var options = new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.All, ForwardLimit = null };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (var proxy in proxies)
        {
            options.KnownIPNetworks.Add(ServerSettings.ParseNetwork(proxy)!.Value);
        }

        app.UseForwardedHeaders(options);
    }

    // A request for the public host name was made to the public address, even if the proxy dropped its path or port.
    private static void UsePublicUrl(WebApplication app, Uri publicUrl, string basePath)
    {
        var hostAndPort = publicUrl.GetComponents(UriComponents.Host | UriComponents.Port, UriFormat.UriEscaped);
        var publicHost = HostString.FromUriComponent(hostAndPort);
        app.Use(
            (context, next) =>
            {
                var request = context.Request;
                var hostMatches = request.Host.Host.Equals(publicHost.Host, StringComparison.OrdinalIgnoreCase);
                var portMatches = request.Host.Port is null || request.Host.Port == publicUrl.Port;
                if (hostMatches && portMatches)
                {
                    request.Scheme = publicUrl.Scheme;
                    request.Host = publicHost;
                    request.PathBase = basePath;
                }

                return next(context);
            }
        );
    }
}
