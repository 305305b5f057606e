using System.Security.Claims;

namespace BusyBirdNet.Access;

/// <summary>
/// Who is asking, as claims. A caller is the holder of a token, the owner after logging in, or the owner on a machine
/// that needs no login.
/// </summary>
internal static class Caller
{
    private const string ScopeClaim = "scope";
    private const string TimelineClaim = "timeline";
    private const string TokenClaim = "token";
    private const string LoginClaim = "login";

    public static ClaimsPrincipal Local() => Create(Scope.Admin, "local");

    public static ClaimsPrincipal LoggedIn(string loginId) =>
        Create(Scope.Admin, "owner", new Claim(LoginClaim, loginId));

    public static ClaimsPrincipal WithToken(Token token)
    {
        var timelineClaims = token.Timelines.Select(name => new Claim(TimelineClaim, name));
        return Create(token.Scope, token.Name, [new Claim(TokenClaim, token.Id), .. timelineClaims]);
    }

    public static string? LoginId(this ClaimsPrincipal caller) => caller.FindFirstValue(LoginClaim);

    /// <summary>False for every token, even one with the admin scope.</summary>
    public static bool IsOwner(this ClaimsPrincipal caller) =>
        caller.HasClaim(ScopeClaim, nameof(Scope.Admin)) && caller.FindFirstValue(TokenClaim) is null;

    public static bool HasScope(this ClaimsPrincipal caller, Scope needed)
    {
        if (caller.IsOwner())
        {
            return true;
        }

        if (!Enum.TryParse<Scope>(caller.FindFirstValue(ScopeClaim), out var scope))
        {
            return false;
        }

        return needed switch
        {
            Scope.Read => true,
            Scope.Write => scope is Scope.Write or Scope.Admin,
            Scope.Send => scope is Scope.Send or Scope.Call,
            _ => scope == needed,
        };
    }

    /// <summary>Whether the caller's token is for some timelines only.</summary>
    public static bool IsLimited(this ClaimsPrincipal caller) => caller.HasClaim(claim => claim.Type == TimelineClaim);

    public static bool MayUse(this ClaimsPrincipal caller, string timelineName) =>
        !caller.IsLimited() || caller.HasClaim(TimelineClaim, timelineName);

    /// <summary>
    /// False once the token is revoked or is for other names, the login has ended, or a local caller needs a password.
    /// </summary>
    public static bool IsCurrent(this ClaimsPrincipal caller, AccessRecords records)
    {
        if (caller.FindFirstValue(TokenClaim) is { } tokenId)
        {
            var names = caller.FindAll(TimelineClaim).Select(claim => claim.Value);
            return records.Tokens.Any(token => token.Id == tokenId && token.Timelines.SequenceEqual(names));
        }

        if (caller.LoginId() is { } loginId)
        {
            return records.Logins.Contains(loginId);
        }

        return records.PasswordHash is null;
    }

    private static ClaimsPrincipal Create(Scope scope, string name, params Claim[] otherClaims)
    {
        Claim[] claims = [new(ClaimTypes.Name, name), new(ScopeClaim, scope.ToString()), .. otherClaims];
        return new ClaimsPrincipal(new ClaimsIdentity(claims, "BusyBird"));
    }
}
