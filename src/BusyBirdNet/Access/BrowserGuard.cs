using System.Net;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Access;

/// <summary>Keeps other web pages from using the reader's browser against this server.</summary>
internal sealed class BrowserGuard(
    RequestDelegate next,
    ServerConfiguration configuration,
    LoginRequirement loginRequirement
)
{
    private static readonly string[] ProxyHeaders =
    [
        "Forwarded",
        "Via",
        "X-Real-IP",
        "X-Original-For",
        "X-Client-IP",
        "True-Client-IP",
        "CF-Connecting-IP",
    ];

    private readonly ServerSettings settings = configuration.Settings;

    public static string? OriginOf(string address) => WebAddress.Parse(address)?.GetLeftPart(UriPartial.Authority);

    public Task InvokeAsync(HttpContext context)
    {
        // With a password, neither a borrowed host name nor a proxy gets anybody in.
        if (!loginRequirement.NeedsLogin)
        {
            RequireNoProxy(context.Request);
            RequireKnownHost(context.Request);
        }

        if (context.Request.Headers.Origin.ToString().Length > 0)
        {
            RequireAllowedOrigin(context.Request);
        }
        else
        {
            RequireNotEmbedded(context);
        }

        return next(context);
    }

    private static void RequireNoProxy(HttpRequest request)
    {
        // Unless told otherwise nginx adds no header, and shows only by how it connects.
        var connectsLikeNginx = HttpProtocol.IsHttp10(request.Protocol) && request.Headers.Connection == "close";
        if (connectsLikeNginx || request.Headers.Keys.Any(IsProxyHeader))
        {
            throw Forbidden(
                "This request came through a proxy, and there is no owner password; "
                    + "set PublicUrl and TrustedProxies, and a password with busybird password."
            );
        }
    }

    private static bool IsProxyHeader(string name) =>
        name.StartsWith("X-Forwarded-", StringComparison.OrdinalIgnoreCase)
        || ProxyHeaders.Contains(name, StringComparer.OrdinalIgnoreCase);

    // Against DNS rebinding: whoever points a name of theirs at this machine makes their pages the same origin.
    private void RequireKnownHost(HttpRequest request)
    {
        var host = request.Host.Host.TrimEnd('.');
        var isLoopback = IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address);
        if (isLoopback || host is "" or "0.0.0.0")
        {
            return;
        }

        var knownNames = settings.AllowedHosts.Append("localhost").Append(settings.Host);
        if (!knownNames.Contains(host, StringComparer.OrdinalIgnoreCase))
        {
            throw Forbidden($"The host name {Excerpt.Quote(host)} is not known here; add it to AllowedHosts.");
        }
    }

    private void RequireAllowedOrigin(HttpRequest request)
    {
        if (FetchSite(request) == "same-origin")
        {
            return;
        }

        var origin = request.Headers.Origin.ToString();
        string[] allowed = [.. settings.AllowedOrigins, settings.PublicUrl, $"{request.Scheme}://{request.Host}"];
        var allowedOrigins = allowed.Select(OriginOf).OfType<string>();
        if (!allowedOrigins.Contains(OriginOf(origin)))
        {
            throw Forbidden(
                $"Pages of {Excerpt.Quote(origin)} may not use this server; add that origin to AllowedOrigins."
            );
        }
    }

    // Another site may link here. It may not load a reply as a script, a picture or a frame.
    private static void RequireNotEmbedded(HttpContext context)
    {
        var request = context.Request;
        var isFromOtherSite = FetchSite(request) is "cross-site" or "same-site";
        var followsLink = HttpMethods.IsGet(request.Method) && OpensPage(request);
        if (isFromOtherSite && !followsLink && context.GetEndpoint()?.Metadata.GetMetadata<OpenToAll>() is null)
        {
            throw Forbidden(
                "Pages of other sites may not use this server; "
                    + "add their origin to AllowedOrigins, and have them use CORS."
            );
        }
    }

    // A navigation that our own service worker passes on has lost its destination.
    private static bool OpensPage(HttpRequest request)
    {
        var destination = request.Headers["Sec-Fetch-Dest"];
        return destination == "document" || (destination == "empty" && request.Headers["Sec-Fetch-Mode"] == "navigate");
    }

    private static string FetchSite(HttpRequest request) => request.Headers["Sec-Fetch-Site"].ToString();

    private static RefusedException Forbidden(string message) => new(message, Refusal.Forbidden);
}
