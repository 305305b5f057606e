using System.Net.Http.Headers;
using System.Security.Claims;
using System.Text;
using System.Text.Encodings.Web;
using BusyBirdNet.Core;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.Extensions.Options;

namespace BusyBirdNet.Access;

/// <summary>
/// Finds out who is asking: by a token if one is sent, else by the login cookie if a password is in force.
/// </summary>
internal sealed class CallerAuthentication(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder,
    Tokens tokens,
    LoginRequirement loginRequirement
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string SchemeName = "Caller";

    private ITokenProtocol? Protocol => Context.GetEndpoint()?.Metadata.GetMetadata<ITokenProtocol>();

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        if (Protocol is { } protocol)
        {
            return AuthenticateByAsync(protocol);
        }

        var secret = ReadSecret();
        if (secret is not null && tokens.Find(secret) is { } token)
        {
            return SuccessAsync(Caller.WithToken(token));
        }

        // A Basic password that is no token may be meant for a proxy in front, so the cookie still counts.
        if (loginRequirement.NeedsLogin)
        {
            return Context.AuthenticateAsync(CookieAuthenticationDefaults.AuthenticationScheme);
        }

        return secret is null ? SuccessAsync(Caller.Local()) : Task.FromResult(AuthenticateResult.NoResult());
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        if (Protocol is not null)
        {
            throw new RefusedException("The token is missing or not known; log in again.", Refusal.Unauthenticated);
        }

        if (loginRequirement.NeedsLogin && IsDashboardPage())
        {
            var returnPath = (Request.Path + Request.QueryString).TrimStart('/');
            Response.Redirect($"{Request.PathBase}/login{QueryString.Create("next", returnPath)}");
            return Task.CompletedTask;
        }

        // Old clients send a password only when asked. Asking a page's script would make the browser open a dialog.
        if (!IsFromPageScript())
        {
            Response.Headers.WWWAuthenticate = "Basic realm=\"BusyBirdNet\"";
        }

        var message = ReadSecret() is null
            ? "This needs a token, sent as Bearer or as a Basic password; make one with busybird token create."
            : "The token is not known; it may have been revoked.";
        throw new RefusedException(message, Refusal.Unauthenticated);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties)
    {
        var required = Context.GetEndpoint()?.Metadata.GetMetadata<RequiredScope>();
        var message = required is null
            ? "This is for the owner, or a token with the scope admin that is not limited to timelines."
            : $"This needs a token with the scope {required.Scope.ToString().ToLowerInvariant()}.";
        throw new RefusedException(message, Refusal.Forbidden);
    }

    private static Task<AuthenticateResult> SuccessAsync(ClaimsPrincipal caller) =>
        Task.FromResult(AuthenticateResult.Success(new AuthenticationTicket(caller, SchemeName)));

    private async Task<AuthenticateResult> AuthenticateByAsync(ITokenProtocol protocol)
    {
        var token = await protocol.FindTokenAsync(Context, tokens);
        return token is null ? AuthenticateResult.NoResult() : await SuccessAsync(Caller.WithToken(token));
    }

    private bool IsDashboardPage() =>
        HttpMethods.IsGet(Request.Method)
        && Context.GetEndpoint()?.Metadata.GetMetadata<ComponentTypeMetadata>() is not null;

    private bool IsFromPageScript() =>
        Request.Path.StartsWithSegments("/ui")
        || Request.Path.StartsWithSegments("/_blazor")
        || Request.Headers["Sec-Fetch-Mode"].ToString() is not ("" or "navigate");

    /// <summary>
    /// The Bearer token or the Basic password. Null if none was sent, and empty if it cannot be read.
    /// </summary>
    private string? ReadSecret()
    {
        if (!AuthenticationHeaderValue.TryParse(Request.Headers.Authorization, out var header))
        {
            return null;
        }

        var credentials = header.Parameter ?? "";
        if (!header.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase))
        {
            return credentials;
        }

        var decoded = new byte[credentials.Length];
        if (!Convert.TryFromBase64String(credentials, decoded, out var length))
        {
            return "";
        }

        var userAndPassword = Encoding.UTF8.GetString(decoded, 0, length);
        return userAndPassword.Split(':', 2)[^1];
    }
}
