using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Twtxt;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Publishing.Registry;

/// <summary>The routes of a twtxt registry. There are none while the registry is off.</summary>
internal static class RegistryRoutes
{
    public static IServiceCollection AddRegistry(this IServiceCollection services) =>
        services
            .AddSingleton(provider => provider.GetRequiredService<ServerConfiguration>().Settings.Registry)
            .AddSingleton(CreateTimeline)
            .AddSingleton<RegistryLists>()
            .AddHostedService<RegistrySync>();

    public static void MapRegistry(this IEndpointRouteBuilder routes)
    {
        var services = routes.ServiceProvider;
        var settings = services.GetRequiredService<RegistrySettings>();
        var timelines = services.GetRequiredService<TimelineCatalog>();
        if (settings.Timeline.Length == 0)
        {
            return;
        }

        var handlers = new RegistryHandlers(settings, timelines, services.GetRequiredService<TimeProvider>());
        var group = routes.MapGroup("/api/plain").WithMetadata(new PlainTextErrors()).AllowEveryone();
        group.MapPost("/users", handlers.RegisterAsync);
        group.MapGet("/users", handlers.ListUsers);
        group.MapGet("/tweets", handlers.SearchPosts);
        group.MapGet("/mentions", handlers.ListMentions);
        group.MapGet("/tags/{tag}", handlers.ListTagged);
    }

    private static RegistryTimeline CreateTimeline(IServiceProvider services) =>
        new(
            services.GetRequiredService<RegistrySettings>().Timeline,
            services.GetRequiredService<TimelineCatalog>(),
            services.GetRequiredService<SourceCatalog>()
        );

    private sealed class PlainTextErrors : IErrorShape
    {
        public IResult Error(HttpContext context, int status, string message)
        {
            // The specification knows only one status for a user who cannot be added.
            if (status == StatusCodes.Status409Conflict)
            {
                status = StatusCodes.Status400BadRequest;
            }

            var text = $"{ReasonPhrases.GetReasonPhrase(status)}: {message}";
            return TypedResults.Text(text, RegistryHandlers.PlainText, statusCode: status);
        }
    }
}
