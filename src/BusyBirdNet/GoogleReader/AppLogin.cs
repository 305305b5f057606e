using System.Globalization;
using System.Net;
using BusyBirdNet.Access;

namespace BusyBirdNet.GoogleReader;

/// <summary><c>ClientLogin</c>. The password is a token, and the same token serves for every later request.</summary>
internal sealed partial class AppLogin(Tokens tokens, TimeProvider clock, ILogger<AppLogin> log)
{
    public const int FailuresPerMinute = 5;

    // Only failures count, as some apps log in before every sync.
    private readonly ClientRateLimiter failures = new(FailuresPerMinute, TimeSpan.FromMinutes(1), int.MaxValue, clock);

    public IResult LogIn(HttpContext context, AppParameters parameters)
    {
        var client = context.Connection.RemoteIpAddress;
        if (failures.WaitOf(client) is { } wait)
        {
            context.Response.Headers.RetryAfter = Math.Ceiling(wait.TotalSeconds)
                .ToString(CultureInfo.InvariantCulture);
            return Refuse(
                "ServiceUnavailable",
                "Too many attempts. Wait a minute, then try again.",
                StatusCodes.Status429TooManyRequests
            );
        }

        // A token that is pasted on a phone often comes with a space.
        var secret = parameters["Passwd"]?.Trim() ?? "";
        if (tokens.Find(secret) is null)
        {
            failures.CountAttempt(client);
            LogWrongToken(log, client);
            return Refuse(
                "BadAuthentication",
                "The password must be a token; make one in Settings, under Connect an app.",
                StatusCodes.Status401Unauthorized
            );
        }

        context.Response.Headers.CacheControl = "no-store";
        return AppReplies.Text($"SID={secret}\nLSID={secret}\nAuth={secret}\n");
    }

    private static IResult Refuse(string code, string explanation, int status) =>
        AppReplies.Text($"Error={code}\nInfo={explanation}\n", status);

    [LoggerMessage(LogLevel.Warning, "An app tried a wrong token from {Address}")]
    private static partial void LogWrongToken(ILogger logger, IPAddress? address);
}
