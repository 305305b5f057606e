using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Configuration;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Access;

internal static class AccessSetup
{
    public static IServiceCollection AddAccess(this IServiceCollection services, ServerConfiguration configuration)
    {
        // Cookies are shared by every port of a host, so each instance names its own.
        var instance = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(configuration.DataFolder)))[..8];
        services
            .AddSingleton(_ => new AccessFile(configuration.DataFolder))
            .AddSingleton<OwnerPassword>()
            .AddSingleton<Tokens>()
            .AddSingleton<LoginRequirement>();
        services
            .AddDataProtection()
            .SetApplicationName("BusyBirdNet")
            .PersistKeysToFileSystem(new DirectoryInfo(Path.Combine(configuration.DataFolder, "keys")));
        services.AddAntiforgery(antiforgery =>
            (antiforgery.Cookie.Name, antiforgery.Cookie.SecurePolicy) = (
                $"busybird-form-{instance}",
                CookieSecurePolicy.SameAsRequest
            )
        );
        services
            .AddAuthentication(CallerAuthentication.SchemeName)
            .AddScheme<AuthenticationSchemeOptions, CallerAuthentication>(CallerAuthentication.SchemeName, null)
            .AddCookie(cookie =>
            {
                (cookie.Cookie.Name, cookie.ExpireTimeSpan) = ($"busybird-login-{instance}", TimeSpan.FromDays(30));
                cookie.Events.OnValidatePrincipal = check =>
                {
                    if (
                        check.Principal?.IsCurrent(
                            check.HttpContext.RequestServices.GetRequiredService<AccessFile>().Read()
                        ) != true
                    )
                    {
                        check.RejectPrincipal();
                    }

                    return Task.CompletedTask;
                };
            });
        services
            .AddAuthorizationBuilder()
            .SetFallbackPolicy(
                new AuthorizationPolicyBuilder()
                    .RequireAssertion(check => check.User.Has(Scope.Admin) && !check.User.IsLimited())
                    .Build()
            );
        services.AddCors(cors =>
            cors.AddDefaultPolicy(policy =>
                policy
                    .WithOrigins([
                        .. configuration.Settings.AllowedOrigins.Select(BrowserGuard.OriginOf).OfType<string>(),
                    ])
                    .AllowAnyHeader()
                    .AllowAnyMethod()
            )
        );
        return services;
    }

    /// <summary>Comes after routing.</summary>
    public static void UseAccess(this WebApplication app)
    {
        app.Services.GetRequiredService<LoginRequirement>().Prepare();
        app.Services.GetRequiredService<AccessFile>().Watch();
        app.UseMiddleware<BrowserGuard>();
        app.UseCors();
        app.UseAuthentication();
        app.UseAuthorization();
        app.UseMiddleware<OpenConnections>();
        app.MapTokens();
    }
}
