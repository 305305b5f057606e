using System.Security.Claims;

namespace BusyBirdNet.Access;

/// <summary>Who is asking, as claims: a token, the owner by a login, or the owner by being on a machine that needs none.</summary>
internal static class Caller
{
    private const string ScopeClaim = "scope";
    private const string TimelineClaim = "timeline";
    private const string TokenClaim = "token";
    private const string LoginClaim = "login";

    public static ClaimsPrincipal Local() => Make(Scope.Admin, "local");

    public static ClaimsPrincipal LoggedIn(string loginId) =>
        Make(Scope.Admin, "owner", new Claim(LoginClaim, loginId));

    public static ClaimsPrincipal Holding(Token token) =>
        Make(
            token.Scope,
            token.Name,
            [new(TokenClaim, token.Id), .. token.Timelines.Select(name => new Claim(TimelineClaim, name))]
        );

    public static string? LoginId(this ClaimsPrincipal caller) => caller.FindFirstValue(LoginClaim);

    /// <summary>Not a token, even an admin's.</summary>
    public static bool IsOwner(this ClaimsPrincipal caller) =>
        caller.HasClaim(ScopeClaim, nameof(Scope.Admin)) && caller.FindFirstValue(TokenClaim) is null;

    public static bool Has(this ClaimsPrincipal caller, Scope needed) =>
        caller.IsOwner()
        || (
            Enum.TryParse<Scope>(caller.FindFirstValue(ScopeClaim), out var scope)
            && (scope == needed || needed == Scope.Read || (scope, needed) == (Scope.Admin, Scope.Write))
        );

    public static bool IsLimited(this ClaimsPrincipal caller) => caller.HasClaim(claim => claim.Type == TimelineClaim);

    public static bool Reaches(this ClaimsPrincipal caller, string timelineName) =>
        !caller.IsLimited() || caller.HasClaim(TimelineClaim, timelineName);

    /// <summary>Whether what let the caller in still holds.</summary>
    public static bool IsCurrent(this ClaimsPrincipal caller, AccessRecords records) =>
        caller.FindFirstValue(TokenClaim) is { } tokenId ? records.Tokens.Any(token => token.Id == tokenId)
        : caller.LoginId() is { } loginId ? records.Logins.Contains(loginId)
        : records.PasswordHash is null;

    private static ClaimsPrincipal Make(Scope scope, string name, params Claim[] claims) =>
        new(new ClaimsIdentity([new(ClaimTypes.Name, name), new(ScopeClaim, scope.ToString()), .. claims], "BusyBird"));
}
