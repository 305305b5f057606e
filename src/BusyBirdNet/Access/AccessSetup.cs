using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Configuration;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;

namespace BusyBirdNet.Access;

/// <summary>Sets up authentication, authorization and the guards against other sites' pages.</summary>
internal static class AccessSetup
{
    private static readonly TimeSpan LoginLifetime = TimeSpan.FromDays(30);

    public static IServiceCollection AddAccess(this IServiceCollection services, ServerConfiguration configuration)
    {
        services.AddSingleton(_ => new AccessFile(configuration.DataFolder));
        services.AddSingleton<OwnerPassword>();
        services.AddSingleton<Tokens>();
        services.AddSingleton<TokenTimelines>();
        services.AddSingleton<LoginRequirement>();

        var keyFolder = new DirectoryInfo(Path.Combine(configuration.DataFolder, "keys"));
        services.AddDataProtection().SetApplicationName("BusyBirdNet").PersistKeysToFileSystem(keyFolder);
        AddCookiesAndAuthentication(services, configuration.DataFolder);

        // A route that names no scope is for the owner, and for admin tokens that are not limited to timelines.
        var ownerOnly = new AuthorizationPolicyBuilder()
            .RequireAssertion(check => check.User.HasScope(Scope.Admin) && !check.User.IsLimited())
            .Build();
        services.AddAuthorizationBuilder().SetFallbackPolicy(ownerOnly);

        var origins = configuration.Settings.AllowedOrigins.Select(BrowserGuard.OriginOf).OfType<string>().ToArray();
        services.AddCors(cors =>
            cors.AddDefaultPolicy(policy => policy.WithOrigins(origins).AllowAnyHeader().AllowAnyMethod())
        );
        return services;
    }

    /// <summary>Must be called after routing is added.</summary>
    public static void UseAccess(this WebApplication app)
    {
        app.Services.GetRequiredService<LoginRequirement>().Prepare();
        app.Services.GetRequiredService<AccessFile>().Watch();
        app.UseMiddleware<BrowserGuard>();
        app.UseCors();
        app.UseAuthentication();
        app.UseAuthorization();
        app.UseMiddleware<OpenConnections>();
    }

    private static void AddCookiesAndAuthentication(IServiceCollection services, string dataFolder)
    {
        // Cookies are shared by every port of a host, so each instance names its own.
        var folderHash = SHA256.HashData(Encoding.UTF8.GetBytes(dataFolder));
        var instance = Convert.ToHexStringLower(folderHash)[..8];
        services.AddAntiforgery(antiforgery =>
        {
            antiforgery.Cookie.Name = $"busybird-form-{instance}";
            antiforgery.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        });

        var authentication = services.AddAuthentication(CallerAuthentication.SchemeName);
        authentication.AddScheme<AuthenticationSchemeOptions, CallerAuthentication>(
            CallerAuthentication.SchemeName,
            null
        );
        authentication.AddCookie(options =>
        {
            options.Cookie.Name = $"busybird-login-{instance}";
            options.ExpireTimeSpan = LoginLifetime;

            // Without this the browser goes by a date, and drops the cookie at once if our clock is far behind.
            options.Cookie.MaxAge = LoginLifetime;
            options.Events.OnValidatePrincipal = RejectEndedLoginAsync;
        });
    }

    private static Task RejectEndedLoginAsync(CookieValidatePrincipalContext context)
    {
        var accessFile = context.HttpContext.RequestServices.GetRequiredService<AccessFile>();
        if (context.Principal is null || !context.Principal.IsCurrent(accessFile.Read()))
        {
            context.RejectPrincipal();
        }

        return Task.CompletedTask;
    }
}
