using System.Net;
using System.Threading.RateLimiting;
using BusyBirdNet.Dashboard.Shell;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;

namespace BusyBirdNet.Access;

internal static partial class LoginRoutes
{
    public const int AttemptsPerMinute = 5;

    private const string Limit = "login";
    private const string Cookie = CookieAuthenticationDefaults.AuthenticationScheme;

    public static IServiceCollection AddLoginLimit(this IServiceCollection services) => services.AddRateLimiter(limiter =>
    {
        limiter.AddPolicy(Limit, context => RateLimitPartition.GetFixedWindowLimiter(
            ClientNetwork.Of(context.Connection.RemoteIpAddress), _ => new() { PermitLimit = AttemptsPerMinute, Window = TimeSpan.FromMinutes(1) }));
        limiter.OnRejected = (rejected, _) =>
        {
            rejected.HttpContext.Response.Headers.RetryAfter = "60";
            return new(Form(StatusCodes.Status429TooManyRequests, "Too many attempts. Wait a minute, then try again.").ExecuteAsync(rejected.HttpContext));
        };
    });

    public static void MapLogin(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/login", IResult (HttpContext context, Exposure exposure) => exposure.NeedsLogin && context.User.LoginId() is null ? Form(StatusCodes.Status200OK) : Onward(context)).Open();
        routes.MapPost("/login", LogInAsync).Open().RequireRateLimiting(Limit).WithMetadata(new RequestSizeLimitAttribute(16 << 10));
        routes.MapPost("/logout", LogOutAsync);
    }

    private static async Task<IResult> LogInAsync(HttpContext context, IAntiforgery antiforgery, OwnerPassword password, ILogger<OwnerPassword> log)
    {
        if (!context.Request.HasFormContentType || !await antiforgery.IsRequestValidAsync(context))
        {
            return Form(StatusCodes.Status400BadRequest, "That form had expired, or cookies are blocked. Try again.");
        }

        if (password.LogIn(context.Request.Form["password"].ToString()) is not { } id)
        {
            LogWrongPassword(log, context.Connection.RemoteIpAddress);
            return Form(StatusCodes.Status401Unauthorized, "That is not the password.");
        }

        await context.SignInAsync(Cookie, Caller.LoggedIn(id), new AuthenticationProperties { IsPersistent = true });
        return Onward(context);
    }

    private static async Task<IResult> LogOutAsync(HttpContext context, IAntiforgery antiforgery, OwnerPassword password)
    {
        if (context.User.LoginId() is { } id && await antiforgery.IsRequestValidAsync(context))
        {
            password.LogOut(id);
            await context.SignOutAsync(Cookie);
        }

        return TypedResults.Redirect($"{context.Request.PathBase}/login");
    }

    private static RazorComponentResult<LoginPage> Form(int status, string? problem = null) =>
        new(new Dictionary<string, object?> { [nameof(LoginPage.Problem)] = problem }) { StatusCode = status };

    // Only ever a path below our own base, whatever the link said.
    private static RedirectHttpResult Onward(HttpContext context)
    {
        var next = context.Request.Query["next"].ToString();
        var plain = next is not ['/', ..] && !next.Contains('\\') && !next.AsSpan().ContainsAnyExceptInRange('!', '~');
        return TypedResults.Redirect($"{context.Request.PathBase}/{(plain ? next : "")}");
    }

    [LoggerMessage(LogLevel.Warning, "A wrong password was tried from {Address}")]
    private static partial void LogWrongPassword(ILogger logger, IPAddress? address);
}
