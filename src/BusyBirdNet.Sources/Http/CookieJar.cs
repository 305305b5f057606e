using System.Net;

namespace BusyBirdNet.Sources.Http;

/// <summary>The cookies of one poll. Some sites serve a feed only to a client that returns the one they set.</summary>
internal sealed class CookieJar
{
    private CookieContainer? cookies;

    public void Keep(Uri address, HttpResponseMessage response)
    {
        if (!response.Headers.NonValidated.TryGetValues("Set-Cookie", out var headers))
        {
            return;
        }

        cookies ??= new CookieContainer();

        // A cookie that could not be sent back would fail every later request.
        foreach (var header in headers.Where(SourceSettings.IsHeaderValue))
        {
            try
            {
                cookies.SetCookies(HostNames.ToAscii(address), header);
            }
            catch (CookieException)
            {
                // Browsers also ignore a cookie that is malformed, too large or for another site.
            }
        }
    }

    /// <summary>The <c>Cookie</c> header for a request, or null if there is nothing to send.</summary>
    /// <param name="configured">The source's own header. A cookie that the site has set since replaces its own.</param>
    public string? HeaderFor(Uri address, string? configured)
    {
        var received = cookies?.GetCookies(HostNames.ToAscii(address));
        if (received is null || received.Count == 0)
        {
            return configured;
        }

        var given = (configured ?? "").Split(
            ';',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        var kept = given.Where(pair => received.All(cookie => cookie.Name != pair.Split('=')[0]));
        return string.Join("; ", kept.Concat(received.Select(cookie => $"{cookie.Name}={cookie.Value}")));
    }
}
