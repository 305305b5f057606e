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
            var forwarded = new ForwardedHeadersOptions
            {
                ForwardedHeaders = ForwardedHeaders.All,
                ForwardLimit = null,
            };
            forwarded.KnownProxies.Clear();
            forwarded.KnownIPNetworks.Clear();
            foreach (var proxy in settings.TrustedProxies)
            {
                forwarded.KnownIPNetworks.Add(ServerSettings.ParseNetwork(proxy)!.Value);
            }

            app.UseForwardedHeaders(forwarded);
        }

        app.UsePathBase(settings.BasePath);
        if (WebAddress.Parse(settings.PublicUrl) is { } known)
        {
            // What is asked for by the public name is at the public address, even if the proxy dropped the path or the port.
            var host = HostString.FromUriComponent(
                known.GetComponents(UriComponents.Host | UriComponents.Port, UriFormat.UriEscaped)
            );
            app.Use(
                (context, next) =>
                {
                    var request = context.Request;
                    if (
                        request.Host.Host.Equals(host.Host, StringComparison.OrdinalIgnoreCase)
                        && (request.Host.Port ?? known.Port) == known.Port
                    )
                    {
                        (request.Scheme, request.Host, request.PathBase) = (known.Scheme, host, settings.BasePath);
                    }

                    return next(context);
                }
            );
        }
    }
}
