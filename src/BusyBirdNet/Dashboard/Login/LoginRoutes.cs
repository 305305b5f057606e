using System.Net;
using BusyBirdNet.Access;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;

namespace BusyBirdNet.Dashboard.Login;

internal static partial class LoginRoutes
{
    public const int AttemptsPerMinute = 5;

    private const string Cookie = CookieAuthenticationDefaults.AuthenticationScheme;

    public static void MapLogin(this IEndpointRouteBuilder routes)
    {
        var limit = new ClientRateLimiter(
            AttemptsPerMinute,
            TimeSpan.FromMinutes(1),
            int.MaxValue,
            routes.ServiceProvider.GetRequiredService<TimeProvider>()
        );
        routes
            .MapGet("/login", IResult (HttpContext context, LoginRequirement exposure) =>
                exposure.NeedsLogin && context.User.LoginId() is null ? Form(StatusCodes.Status200OK) : Onward(context)
            )
            .AllowEveryone();
        routes
            .MapPost(
                "/login",
                (HttpContext context, IAntiforgery antiforgery, OwnerPassword password, ILogger<OwnerPassword> log) =>
                    LogInAsync(context, limit, antiforgery, password, log)
            )
            .AllowEveryone()
            .WithMetadata(new RequestSizeLimitAttribute(16 << 10));
        routes.MapPost("/logout", LogOutAsync);
    }

    private static async Task<IResult> LogInAsync(
        HttpContext context,
        ClientRateLimiter limit,
        IAntiforgery antiforgery,
        OwnerPassword password,
        ILogger<OwnerPassword> log
    )
    {
        if (limit.Take(context.Connection.RemoteIpAddress) is not null)
        {
            context.Response.Headers.RetryAfter = "60";
            return Form(StatusCodes.Status429TooManyRequests, "Too many attempts. Wait a minute, then try again.");
        }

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

    private static async Task<IResult> LogOutAsync(
        HttpContext context,
        IAntiforgery antiforgery,
        OwnerPassword password
    )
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
