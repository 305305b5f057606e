using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Tests.Sending.StandIns;

/// <summary>
/// A Mastodon server that gives tokens by OAuth, and checks the client, the redirect address, the scopes and the
/// challenge. Every user's home timeline has <see cref="PostCount"/> posts.
/// </summary>
internal sealed class StandInMastodonLogin
{
    private const string ApprovalPage = """
        <!doctype html><html lang="en"><title>Authorize</title>
        <form method="post"><button name="user" value="wren">Authorize</button><button>Deny</button></form></html>
        """;

    private static readonly Answer InvalidToken = new(401, new { error = "The access token is invalid" });

    private readonly ConcurrentDictionary<string, App> apps = new();
    private readonly ConcurrentDictionary<string, Grant> grants = new();
    private readonly ConcurrentDictionary<string, string> usersByToken = new();

    public StandInMastodonLogin(StandInApi api)
    {
        Api = api;
        api.On("POST /api/v1/apps", Register);
        api.On("POST /oauth/token", GiveToken);
        api.Site.Serve("/oauth/authorize", AuthorizeAsync);
        OnLoggedIn("/api/v1/accounts/verify_credentials", Account);
        OnLoggedIn("/api/v1/notifications", _ => Array.Empty<object>());
        OnLoggedIn("/api/v1/timelines/home", _ => Enumerable.Range(1, PostCount).Reverse().Select(Post));
    }

    public StandInApi Api { get; }

    public int PostCount { get; set; } = 2;

    /// <summary>As Mastodon before 4.3, and snac.</summary>
    public bool IgnoresChallenge { get; set; }

    /// <summary>Every code, client secret and token that it has given out.</summary>
    public ConcurrentQueue<string> Secrets { get; } = new();

    public void OnLoggedIn(string path, Func<string, object> answerForUser) =>
        Api.On($"GET {path}", request => UserOf(request) is { } user ? answerForUser(user) : InvalidToken);

    public string CreateToken(string user)
    {
        var token = CreateSecret();
        usersByToken[token] = user;
        return token;
    }

    public void RevokeTokens() => usersByToken.Clear();

    /// <summary>Returns the address to which the browser is sent back.</summary>
    /// <param name="user">Null denies the request.</param>
    public string Decide(Uri approvalPage, string? user)
    {
        var query = QueryHelpers.ParseQuery(approvalPage.Query);
        var clientId = query["client_id"].ToString();
        var app = apps[clientId];
        Assert.Equal(("code", app.RedirectUri), (query["response_type"].ToString(), query["redirect_uri"].ToString()));
        Assert.Equal(app.Scopes, query["scope"]);
        Assert.Equal("S256", query["code_challenge_method"]);

        var back = QueryHelpers.AddQueryString(app.RedirectUri, "state", query["state"].ToString());
        if (user is null)
        {
            return QueryHelpers.AddQueryString(back, "error", "access_denied");
        }

        var code = CreateSecret();
        grants[code] = new Grant(clientId, user, query["code_challenge"].ToString());
        return QueryHelpers.AddQueryString(back, "code", code);
    }

    private static object Account(string user) => new { id = $"id-{user}", acct = user };

    private static object Post(int number) =>
        new
        {
            id = $"{number}",
            created_at = DateTimeOffset.UtcNow.AddHours(-1).AddSeconds(number),
            account = Account("tern"),
            content = $"<p>Post {number}</p>",
            visibility = "public",
        };

    private string? UserOf(Asked request)
    {
        var token = request.Headers.GetValueOrDefault("Authorization")?.Split(' ')[^1];
        return usersByToken.GetValueOrDefault(token ?? "");
    }

    private string CreateSecret()
    {
        var secret = RandomNumberGenerator.GetHexString(16);
        Secrets.Enqueue(secret);
        return secret;
    }

    private object Register(Asked request)
    {
        var id = Guid.NewGuid().ToString("N");
        apps[id] = new App(CreateSecret(), request.Form("redirect_uris")!, request.Form("scopes") ?? "read");
        return new { client_id = id, client_secret = apps[id].Secret };
    }

    private async Task AuthorizeAsync(HttpContext context)
    {
        var request = context.Request;
        if (HttpMethods.IsGet(request.Method))
        {
            context.Response.ContentType = "text/html";
            await context.Response.WriteAsync(ApprovalPage);
            return;
        }

        var form = await request.ReadFormAsync();
        context.Response.Redirect(Decide(new Uri(Api.Url($"{request.Path}{request.QueryString}")), form["user"]));
    }

    private object GiveToken(Asked request)
    {
        // The refusal repeats the request, as a careless server might.
        var refusal = new Answer(400, new { error = $"invalid_grant: {request.Body.Replace('&', ' ')}" });
        if (
            request.Form("grant_type") != "authorization_code"
            || !grants.TryRemove(request.Form("code")!, out var grant)
        )
        {
            return refusal;
        }

        var app = apps[grant.ClientId];
        var isSameClient = request.Form("client_id") == grant.ClientId && request.Form("client_secret") == app.Secret;
        var verifier = request.Form("code_verifier") ?? "";
        var challenge = Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(verifier)));
        var isProven = IgnoresChallenge || (challenge == grant.Challenge && verifier.Length is >= 43 and <= 128);
        if (!isSameClient || !isProven || request.Form("redirect_uri") != app.RedirectUri)
        {
            return refusal;
        }

        return new { access_token = CreateToken(grant.User), scope = app.Scopes };
    }

    private sealed record App(string Secret, string RedirectUri, string Scopes);

    private sealed record Grant(string ClientId, string User, string Challenge);
}
