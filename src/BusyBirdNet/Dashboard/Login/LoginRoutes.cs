using System.Net;
using BusyBirdNet.Access;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;

namespace BusyBirdNet.Dashboard.Login;

/// <summary>Logs the owner in and out, with a password and a cookie.</summary>
internal static partial class LoginRoutes
{
    public const int AttemptsPerMinute = 5;

    private const int MaxFormBytes = 16 * 1024;
    private const string CookieScheme = CookieAuthenticationDefaults.AuthenticationScheme;

    public static void MapLogin(this IEndpointRouteBuilder routes)
    {
        var clock = routes.ServiceProvider.GetRequiredService<TimeProvider>();
        var limiter = new ClientRateLimiter(AttemptsPerMinute, TimeSpan.FromMinutes(1), int.MaxValue, clock);

        routes.MapGet("/login", ShowLogin).AllowEveryone();
        routes
            .MapPost(
                "/login",
                (HttpContext context, IAntiforgery antiforgery, OwnerPassword password, ILogger<OwnerPassword> log) =>
                    LogInAsync(context, limiter, antiforgery, password, log)
            )
            .AllowEveryone()
            .WithMetadata(new RequestSizeLimitAttribute(MaxFormBytes));
        routes.MapPost("/logout", LogOutAsync);
    }

    private static IResult ShowLogin(HttpContext context, LoginRequirement requirement)
    {
        if (requirement.NeedsLogin && context.User.LoginId() is null)
        {
            return Form(StatusCodes.Status200OK);
        }

        return RedirectToNext(context);
    }

    private static async Task<IResult> LogInAsync(
        HttpContext context,
        ClientRateLimiter limiter,
        IAntiforgery antiforgery,
        OwnerPassword password,
        ILogger<OwnerPassword> log
    )
    {
        var isOverLimit = limiter.CountAttempt(context.Connection.RemoteIpAddress) is not null;
        if (isOverLimit)
        {
            context.Response.Headers.RetryAfter = "60";
            return Form(StatusCodes.Status429TooManyRequests, "Too many attempts. Wait a minute, then try again.");
        }

        if (!context.Request.HasFormContentType || !await antiforgery.IsRequestValidAsync(context))
        {
            return Form(StatusCodes.Status400BadRequest, "That form had expired, or cookies are blocked. Try again.");
        }

        var loginId = password.LogIn(context.Request.Form["password"].ToString());
        if (loginId is null)
        {
            LogWrongPassword(log, context.Connection.RemoteIpAddress);
            return Form(StatusCodes.Status401Unauthorized, "That is not the password.");
        }

        var properties = new AuthenticationProperties { IsPersistent = true };
        await context.SignInAsync(CookieScheme, Caller.LoggedIn(loginId), properties);
        return RedirectToNext(context);
    }

    private static async Task<IResult> LogOutAsync(
        HttpContext context,
        IAntiforgery antiforgery,
        OwnerPassword password
    )
    {
        var loginId = context.User.LoginId();
        if (loginId is not null && await antiforgery.IsRequestValidAsync(context))
        {
            password.LogOut(loginId);
            await context.SignOutAsync(CookieScheme);
        }

        return TypedResults.Redirect($"{context.Request.PathBase}/login");
    }

    private static RazorComponentResult<LoginPage> Form(int statusCode, string? problem = null)
    {
        var parameters = new Dictionary<string, object?> { [nameof(LoginPage.Problem)] = problem };
        return new RazorComponentResult<LoginPage>(parameters) { StatusCode = statusCode };
    }

    // The redirect only ever leads to a path below our own base, whatever the link said.
    private static RedirectHttpResult RedirectToNext(HttpContext context)
    {
        var next = context.Request.Query["next"].ToString();
        var path = IsPlainRelativePath(next) ? next : "";
        return TypedResults.Redirect($"{context.Request.PathBase}/{path}");
    }

    private static bool IsPlainRelativePath(string path)
    {
        var isPrintableAscii = !path.AsSpan().ContainsAnyExceptInRange('!', '~');
        return isPrintableAscii && !path.StartsWith('/') && !path.Contains('\\');
    }

    [LoggerMessage(LogLevel.Warning, "A wrong password was tried from {Address}")]
    private static partial void LogWrongPassword(ILogger logger, IPAddress? address);
}
