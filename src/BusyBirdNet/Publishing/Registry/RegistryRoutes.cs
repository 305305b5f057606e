using System.Globalization;
using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Publishing.Registry;

/// <summary>The API of a twtxt registry. It has no routes while it is off.</summary>
internal static class RegistryRoutes
{
    private const int PageSize = 20;
    private const string PlainText = "text/plain; charset=utf-8";

    public static IServiceCollection AddRegistry(this IServiceCollection services) =>
        services
            .AddSingleton(provider =>
                provider.GetRequiredService<Configuration.ServerConfiguration>().Settings.Registry
            )
            .AddSingleton<RegistryLists>()
            .AddHostedService<RegistrySync>();

    public static void MapRegistry(this IEndpointRouteBuilder routes)
    {
        var (settings, timelines) = (
            routes.ServiceProvider.GetRequiredService<RegistrySettings>(),
            routes.ServiceProvider.GetRequiredService<TimelineCatalog>()
        );
        if (settings.Timeline.Length == 0)
        {
            return;
        }

        Timeline Chosen() =>
            timelines.Find(settings.Timeline)
            ?? throw new RefusedException("the registry's timeline is gone", Refusal.Unavailable);

        var group = routes.MapGroup("/api/plain").WithMetadata(new PlainErrors()).AllowEveryone();
        var limit = new ClientRateLimiter(
            settings.RegistrationsPerHour,
            TimeSpan.FromHours(1),
            10 * settings.MaxUsers,
            routes.ServiceProvider.GetRequiredService<TimeProvider>()
        );
        group.MapPost("/users", (HttpContext context, RegisteredUsers users) =>
            RegisterAsync(context, Chosen(), settings, users, limit)
        );
        group.MapGet("/users", (HttpRequest request, RegistryLists lists) =>
            Page(request, lists.Users(Chosen(), new QueryValues(request)["q"]?.Trim() ?? ""))
        );
        group.MapGet("/tweets", (HttpRequest request, RegistryLists lists) =>
        {
            var words = new QueryValues(request)["q"]
                ?.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Distinct()
                .ToList()
                ?? [];
            return Page(
                request,
                lists.Posts(Chosen(), text =>
                    words.TrueForAll(word => text.Contains(word, StringComparison.OrdinalIgnoreCase))
                )
            );
        });
        group.MapGet("/mentions", (HttpRequest request, RegistryLists lists) =>
        {
            var url = Required(request, "url");
            return Page(request, lists.Posts(Chosen(), text => RegistryLists.Mentions(text, url)));
        });
        group.MapGet("/tags/{tag}", (string tag, HttpRequest request, RegistryLists lists) =>
            Page(request, lists.Posts(Chosen(), text => RegistryLists.HasTag(text, tag)))
        );
    }

    private static async Task<IResult> RegisterAsync(
        HttpContext context,
        Timeline timeline,
        RegistrySettings settings,
        RegisteredUsers users,
        ClientRateLimiter limit
    )
    {
        var (url, nick) = (Required(context.Request, "url"), Required(context.Request, "nickname"));
        if (settings.RegistrationsPerHour == 0)
        {
            throw new RefusedException("this registry takes no registrations", Refusal.Forbidden);
        }

        if (limit.Take(context.Connection.RemoteIpAddress) is { } wait)
        {
            context.Response.Headers.RetryAfter = Math.Ceiling(wait.TotalSeconds)
                .ToString(CultureInfo.InvariantCulture);
            throw new RefusedException("try again later", Refusal.TooMany);
        }

        await users.AddAsync(timeline, nick, url, settings.Every, settings.MaxUsers);
        return TypedResults.Text("OK", PlainText);
    }

    private static string Required(HttpRequest request, string key) =>
        new QueryValues(request)[key]?.Trim() is { Length: > 0 } value
            ? value
            : throw new RefusedException($"`{key}` is missing");

    // Other registries take any page that is no number above 0 for the first.
    private static ContentHttpResult Page(HttpRequest request, IEnumerable<string> lines)
    {
        var page = Math.Clamp(
            QueryValues.ParseInteger(new QueryValues(request)["page"] ?? "") ?? 1,
            1,
            int.MaxValue / PageSize
        );
        return TypedResults.Text(string.Join('\n', lines.Skip((page - 1) * PageSize).Take(PageSize)), PlainText);
    }

    // The specification knows one status for a user who cannot be added.
    private sealed class PlainErrors : IErrorShape
    {
        public IResult Error(HttpContext context, int status, string message) =>
            status == StatusCodes.Status409Conflict
                ? Error(context, StatusCodes.Status400BadRequest, message)
                : TypedResults.Text(
                    $"{ReasonPhrases.GetReasonPhrase(status)}: {message}",
                    PlainText,
                    statusCode: status
                );
    }
}
