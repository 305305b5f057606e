using System.Net.Http.Headers;
using BusyBirdNet.Access;
using BusyBirdNet.Web;

namespace BusyBirdNet.GoogleReader;

/// <summary>Endpoint metadata: how an app sends its token, and how it is told of an error.</summary>
internal sealed class AppProtocol : ITokenProtocol, IErrorShape
{
    private const string AuthPrefix = "auth=";

    public async Task<Token?> FindTokenAsync(HttpContext context, Tokens tokens)
    {
        var secret = ReadHeader(context.Request);
        var token = secret is null ? null : tokens.Find(secret);

        // Some apps send only the header with a POST, and others only T.
        if (token is null && HttpMethods.IsPost(context.Request.Method))
        {
            var parameters = await AppParameters.ReadAsync(context);
            secret = parameters["T"]?.Trim();
            token = secret is null ? null : tokens.Find(secret);
        }

        if (token is not null)
        {
            context.Features.Set(new AppCredential(token, secret!));
        }

        return token;
    }

    public IResult Error(HttpContext context, int status, string message)
    {
        if (status == StatusCodes.Status401Unauthorized)
        {
            context.Response.Headers["X-Reader-Google-Bad-Token"] = "true";
        }

        return AppReplies.Text(message, status);
    }

    /// <summary>The token of <c>GoogleLogin auth=…</c> or of <c>Bearer …</c>.</summary>
    private static string? ReadHeader(HttpRequest request)
    {
        if (!AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header))
        {
            return null;
        }

        var value = header.Parameter ?? "";
        var hasPrefix = value.StartsWith(AuthPrefix, StringComparison.OrdinalIgnoreCase);
        return hasPrefix ? value[AuthPrefix.Length..].Trim(' ', '"') : value;
    }
}

/// <summary>The token that let a request in, and the secret that was sent for it.</summary>
internal sealed class AppCredential(Token token, string secret)
{
    public Token Token => token;

    public string Secret => secret;
}
