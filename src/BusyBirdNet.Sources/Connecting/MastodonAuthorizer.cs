using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Mastodon;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Gets a token from a server with Mastodon's API, by OAuth 2's authorization code and PKCE.</summary>
internal sealed class MastodonAuthorizer(TrialContexts contexts)
{
    private const string AppName = "BusyBirdNet";
    private const int RandomByteCount = 32;
    private const int MaxQuoteLength = 200;

    // Older servers let a token follow, mute and block only if it has the third scope.
    private const string Scopes = "read write follow";

    public static string KeyOf(string state) => $"state {state}";

    public async Task<Authorization> BeginAsync(string serverOrHandle, Uri returnAddress)
    {
        var server = await MastodonServerFinder.FindAsync(serverOrHandle, contexts);
        var app = await RegisterAsync(server, returnAddress.AbsoluteUri);

        var state = CreateRandomText();
        var verifier = CreateRandomText();
        var challenge = Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(verifier)));
        var approvalPage = server.At(
            "oauth/authorize",
            ("response_type", "code"),
            ("client_id", app.Id),
            ("redirect_uri", app.ReturnAddress),
            ("scope", Scopes),
            ("state", state),
            ("code_challenge", challenge),
            ("code_challenge_method", "S256")
        );
        return new Authorization(KeyOf(state), approvalPage.Address, code => RedeemAsync(app, code, verifier));
    }

    private static string CreateRandomText() =>
        Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(RandomByteCount));

    private static SourceSettings SettingsAt(FetchTarget server) =>
        new() { Type = MastodonSource.Kind.Name, Url = server.Address.AbsoluteUri };

    // Each attempt has an app of its own, so no client secret is stored, and none can have been revoked.
    private async Task<App> RegisterAsync(FetchTarget server, string returnAddress)
    {
        var form = Payload.Form(("client_name", AppName), ("redirect_uris", returnAddress), ("scopes", Scopes));
        var response = await PostAsync(server, "api/v1/apps", form);
        var reply = ApiReplies.Parse(response.Body) ?? default;
        if (response.IsSuccess && reply.Text("client_id") is { } id && reply.Text("client_secret") is { } secret)
        {
            return new App(server, id, secret, returnAddress);
        }

        var site = FetchErrors.Site(server.Address);
        var serverText = response.Status == 404 ? null : ServerErrorText.Find(reply);
        if (serverText is null && response.Status < 500)
        {
            throw new SourceException($"{site} does not seem to have Mastodon's API; check the address.");
        }

        var quote = ServerErrorText.Quote(serverText, SettingsAt(server), MaxQuoteLength);
        throw new SourceException($"{site} answered {response.Status}, and would not register this app.{quote}");
    }

    private async Task<SourceSettings> RedeemAsync(App app, string code, string verifier)
    {
        var form = Payload.Form(
            ("grant_type", "authorization_code"),
            ("code", code),
            ("code_verifier", verifier),
            ("client_id", app.Id),
            ("client_secret", app.Secret),
            ("redirect_uri", app.ReturnAddress),
            ("scope", Scopes)
        );
        var response = await PostAsync(app.Server, "oauth/token", form);
        var token = ApiReplies.Parse(response.Body)?.Text("access_token");
        if (!response.IsSuccess || token is null)
        {
            throw AuthorizationErrors.NoToken(response);
        }

        return SettingsAt(app.Server) with
        {
            Token = token,
        };
    }

    private Task<FetchResponse> PostAsync(FetchTarget server, string path, Payload form)
    {
        var settings = SettingsAt(server);
        var request = new FetchRequest(server.At(path), Credentials.Of(settings));
        return contexts.Create(settings).CallAsync(HttpMethod.Post, request, form);
    }

    private sealed record App(FetchTarget Server, string Id, string Secret, string ReturnAddress);
}
