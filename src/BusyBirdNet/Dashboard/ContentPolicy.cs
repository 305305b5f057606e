using BusyBirdNet.Configuration;

namespace BusyBirdNet.Dashboard;

/// <summary>Adds the security headers to every reply.</summary>
internal static class ContentPolicy
{
    private const string OwnServer = "'self'";
    private const string AnyServer = "'self' http: https:";

    public static void UseContentPolicy(this WebApplication app)
    {
        var settings = app.Services.GetRequiredService<PictureSettings>();
        var forDashboard = Write(settings.Proxy ? OwnServer : AnyServer, settings.ProxyMedia ? OwnServer : AnyServer);
        var forApi = Write(AnyServer, AnyServer);
        app.Use(
            (context, next) =>
            {
                // The API's cards keep their own addresses, and may be opened in a browser.
                var isApiPage =
                    context.Request.Path.Value?.EndsWith("/statuses.html", StringComparison.Ordinal) == true;
                var headers = context.Response.Headers;
                headers.ContentSecurityPolicy = isApiPage ? forApi : forDashboard;
                headers.XContentTypeOptions = "nosniff";
                headers["Referrer-Policy"] = "same-origin";

                // Browsers would otherwise look up the hosts of links that nobody has followed.
                headers["X-DNS-Prefetch-Control"] = "off";
                return next(context);
            }
        );
    }

    // Everything that can run comes from here. Cards set one style attribute.
    private static string Write(string pictureSources, string mediaSources) =>
        "default-src 'self'; "
        + "script-src 'self'; "
        + "style-src 'self'; "
        + "style-src-attr 'unsafe-inline'; "
        + $"img-src {pictureSources} data:; "
        + $"media-src {mediaSources}; "
        + "object-src 'none'; "
        + "base-uri 'self'; "
        + "form-action 'self'; "
        + "frame-ancestors 'none'";
}
