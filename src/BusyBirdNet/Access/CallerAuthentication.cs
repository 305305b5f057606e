using System.Net.Http.Headers;
using System.Text;
using System.Text.Encodings.Web;
using BusyBirdNet.Core;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.Extensions.Options;

namespace BusyBirdNet.Access;

/// <summary>Finds out who is asking: by a token if one is sent, else by the login cookie if a password is in force.</summary>
internal sealed class CallerAuthentication(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder,
    Tokens tokens,
    LoginRequirement exposure
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string SchemeName = "Caller";

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        var secret = SentSecret();
        if (secret is not null && tokens.Find(secret) is { } token)
        {
            return Task.FromResult(AuthenticateResult.Success(new(Caller.Holding(token), SchemeName)));
        }

        // A Basic password that is no token may be meant for a proxy in front, so the cookie still counts.
        return exposure.NeedsLogin
            ? Context.AuthenticateAsync(CookieAuthenticationDefaults.AuthenticationScheme)
            : Task.FromResult(
                secret is null
                    ? AuthenticateResult.Success(new(Caller.Local(), SchemeName))
                    : AuthenticateResult.NoResult()
            );
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        if (
            exposure.NeedsLogin
            && HttpMethods.IsGet(Request.Method)
            && Context.GetEndpoint()?.Metadata.GetMetadata<ComponentTypeMetadata>() is not null
        )
        {
            Response.Redirect(
                $"{Request.PathBase}/login{QueryString.Create("next", (Request.Path + Request.QueryString).TrimStart('/'))}"
            );
            return Task.CompletedTask;
        }

        // Old clients send a password only when asked. A browser that is asked for one by a page's request opens a dialog.
        if (
            !Request.Path.StartsWithSegments("/ui")
            && !Request.Path.StartsWithSegments("/_blazor")
            && Request.Headers["Sec-Fetch-Mode"].ToString() is "" or "navigate"
        )
        {
            Response.Headers.WWWAuthenticate = "Basic realm=\"BusyBirdNet\"";
        }

        throw new RefusedException(
            SentSecret() is null
                ? "This needs a token, sent as Bearer or as a Basic password; make one with busybird token create."
                : "The token is not known; it may have been revoked.",
            Refusal.Unauthenticated
        );
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties) =>
        throw new RefusedException(
            Context.GetEndpoint()?.Metadata.GetMetadata<RequiredScope>() is { } needed
                ? $"This needs a token with the scope {needed.Scope.ToString().ToLowerInvariant()}."
                : "This is for the owner, or a token with the scope admin that is not limited to timelines.",
            Refusal.Forbidden
        );

    private string? SentSecret()
    {
        if (!AuthenticationHeaderValue.TryParse(Request.Headers.Authorization, out var sent))
        {
            return null;
        }

        var text = sent.Parameter ?? "";
        var bytes = new byte[text.Length];
        return !sent.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) ? text
            : Convert.TryFromBase64String(text, bytes, out var length)
                ? Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2)[^1]
            : "";
    }
}
