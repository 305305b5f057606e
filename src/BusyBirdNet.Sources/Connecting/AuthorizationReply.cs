using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>What a server says through the browser that it sends back, in either version of OAuth.</summary>
/// <param name="Key">The <see cref="Authorization.Key"/> of the request that it answers.</param>
/// <param name="Code">Null unless the request was approved.</param>
/// <param name="IsDenied">The owner said no.</param>
internal sealed record AuthorizationReply(string? Key, string? Code, bool IsDenied)
{
    public static AuthorizationReply Read(IQueryCollection query)
    {
        string? Parameter(string name) => query[name] is [{ Length: > 0 } value] ? value : null;

        if (Parameter("state") is { } state)
        {
            var error = Parameter("error");
            var code = error is null ? Parameter("code") : null;
            return new AuthorizationReply(MastodonAuthorizer.KeyOf(state), code, error == "access_denied");
        }

        // OAuth 1.0a has no word for a denial: the first is Twitter's, and the second GNU social's.
        var deniedToken = Parameter("denied");
        var isDenied = deniedToken is not null || Parameter("oauth_problem") == "user_refused";
        var token = deniedToken ?? Parameter("oauth_token");
        var key = token is null ? null : TwitterAuthorizer.KeyOf(token);
        return new AuthorizationReply(key, Parameter("oauth_verifier"), isDenied);
    }
}
