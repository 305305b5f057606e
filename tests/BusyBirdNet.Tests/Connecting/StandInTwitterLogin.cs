using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Tests.Sending.StandIns;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Tests.Connecting;

/// <summary>A server with Twitter's API and OAuth 1.0a, which checks every request's signature.</summary>
internal sealed class StandInTwitterLogin
{
    public const string ConsumerKey = "consumer-key";
    public const string ConsumerSecret = "consumer & secret";
    private const string RequestToken = "request-token";
    private const string AccessToken = "access-token";
    private const string Verifier = "the+verifier";

    private static readonly Answer Unauthorized = new(401, "Could not authenticate you.");

    private static readonly Dictionary<string, string> TokenSecrets = new()
    {
        [""] = "",
        [RequestToken] = "request/secret",
        [AccessToken] = "access/secret",
    };

    private readonly StandInApi api;
    private readonly string apiPath;
    private string callback = "";

    public StandInTwitterLogin(StandInApi api, string apiPath, string oauthPath)
    {
        this.api = api;
        this.apiPath = apiPath;
        OnSigned($"POST {oauthPath}request_token", "", fields =>
        {
            callback = fields["oauth_callback"];
            return $"{TokenReply(RequestToken)}&oauth_callback_confirmed=true";
        });
        OnSigned($"POST {oauthPath}access_token", RequestToken, fields =>
            fields["oauth_verifier"] == Verifier ? TokenReply(AccessToken) : Unauthorized
        );
        On("account/verify_credentials", new { id = 7, screen_name = "wren" });
    }

    public string ApiBase => api.Url(apiPath);

    public string ApprovedReturn => $"{callback}?oauth_token={RequestToken}&oauth_verifier={Escape(Verifier)}";

    public string DeniedReturn => $"{callback}?denied={RequestToken}";

    public void On(string path, object answer) => On(path, _ => answer);

    /// <param name="answer">Gets the fields of the header and the query.</param>
    public void On(string path, Func<Dictionary<string, string>, object> answer) =>
        OnSigned($"GET {apiPath}{path}.json", AccessToken, answer);

    private static string Escape(string text) => Uri.EscapeDataString(text);

    private static string TokenReply(string token) =>
        $"oauth_token={token}&oauth_token_secret={Escape(TokenSecrets[token])}";

    private static Dictionary<string, string> ReadFields(Asked request)
    {
        var header = request.Headers.GetValueOrDefault("Authorization", "OAuth a=b")["OAuth ".Length..];
        var query = request.Line.Split('?', 2).ElementAtOrDefault(1);
        var pairs = QueryHelpers.ParseQuery($"{header.Replace("\"", "").Replace(", ", "&")}&{query}");
        return pairs.ToDictionary(pair => pair.Key, pair => pair.Value.ToString());
    }

    private void OnSigned(string route, string token, Func<Dictionary<string, string>, object> answer)
    {
        api.On(route, request =>
        {
            var fields = ReadFields(request);
            fields.Remove("oauth_signature", out var signature);
            var hasKeys =
                fields.GetValueOrDefault("oauth_consumer_key") == ConsumerKey
                && fields.GetValueOrDefault("oauth_token", "") == token;
            return hasKeys && signature == Sign(route, fields, TokenSecrets[token]) ? answer(fields) : Unauthorized;
        });
    }

    [SuppressMessage("Security", "CA5350", Justification = "The protocol prescribes HMAC-SHA1.")]
    private string Sign(string route, Dictionary<string, string> fields, string tokenSecret)
    {
        var methodAndPath = route.Split(' ');
        var sorted = fields.OrderBy(field => field.Key, StringComparer.Ordinal);
        var parameters = string.Join('&', sorted.Select(field => $"{Escape(field.Key)}={Escape(field.Value)}"));
        var text = $"{methodAndPath[0]}&{Escape(api.Url(methodAndPath[1]))}&{Escape(parameters)}";
        var key = $"{Escape(ConsumerSecret)}&{Escape(tokenSecret)}";
        return Convert.ToBase64String(HMACSHA1.HashData(Encoding.ASCII.GetBytes(key), Encoding.ASCII.GetBytes(text)));
    }
}
