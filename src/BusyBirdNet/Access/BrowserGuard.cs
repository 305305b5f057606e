using System.Net;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Access;

/// <summary>Keeps other web pages from using the reader's browser against this server.</summary>
internal sealed class BrowserGuard(RequestDelegate next, ServerConfiguration configuration, LoginRequirement exposure)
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

    public Task InvokeAsync(HttpContext context) =>
        ((exposure.NeedsLogin ? null : CheckIsLocal(context.Request)) ?? CheckOrigin(context)) is { } refusal
            ? throw new RefusedException(refusal, Refusal.Forbidden)
            : next(context);

    // With a password, neither a borrowed host name nor a proxy gets anybody in.
    private string? CheckIsLocal(HttpRequest request)
    {
        // Unless told otherwise nginx adds no header, and shows only by how it connects.
        var bareProxy = HttpProtocol.IsHttp10(request.Protocol) && request.Headers.Connection == "close";
        if (
            bareProxy
            || request.Headers.Keys.Any(name =>
                name.StartsWith("X-Forwarded-", StringComparison.OrdinalIgnoreCase)
                || ProxyHeaders.Contains(name, StringComparer.OrdinalIgnoreCase)
            )
        )
        {
            return "This request came through a proxy, and there is no owner password; set PublicUrl and TrustedProxies, and a password with busybird password.";
        }

        // A name that someone else controls can be pointed at this machine, which makes their pages the same origin.
        var host = request.Host.Host.TrimEnd('.');
        var known =
            host is "" or "0.0.0.0"
            || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address))
            || settings
                .AllowedHosts.Append("localhost")
                .Append(settings.Host)
                .Contains(host, StringComparer.OrdinalIgnoreCase);
        return known ? null : $"The host name {Excerpt.Quote(host)} is not known here; add it to AllowedHosts.";
    }

    private string? CheckOrigin(HttpContext context)
    {
        var request = context.Request;
        var (origin, site) = (request.Headers.Origin.ToString(), request.Headers["Sec-Fetch-Site"].ToString());
        if (origin.Length > 0)
        {
            var allowed = settings
                .AllowedOrigins.Append(settings.PublicUrl)
                .Append($"{request.Scheme}://{request.Host}")
                .Select(OriginOf)
                .OfType<string>();
            return site == "same-origin" || allowed.Contains(OriginOf(origin))
                ? null
                : $"Pages of {Excerpt.Quote(origin)} may not use this server; add that origin to AllowedOrigins.";
        }

        // Following a link here is fine. Loading a reply as a script, a picture or a frame is not.
        var follows = HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document";
        return
            site is "cross-site" or "same-site"
            && !follows
            && context.GetEndpoint()?.Metadata.GetMetadata<OpenToAll>() is null
            ? "Pages of other sites may not use this server; add their origin to AllowedOrigins, and have them use CORS."
            : null;
    }
}
