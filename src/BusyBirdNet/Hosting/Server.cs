using BusyBirdNet.Access;
using BusyBirdNet.Api;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard;
using BusyBirdNet.Demo;
using BusyBirdNet.Sources;
using BusyBirdNet.Storage;
using BusyBirdNet.Web;
using BusyBirdNet.Webhooks;

namespace BusyBirdNet.Hosting;

/// <summary>A running instance: the open store and the web host around it.</summary>
internal sealed class Server(LiteStore store, WebApplication app, Uri address) : IAsyncDisposable
{
    /// <summary>Where a browser on this machine finds it; ends in a slash.</summary>
    public Uri Address => address;

    public IServiceProvider Services => app.Services;

    public static async Task<Server> StartAsync(
        ServerConfiguration configuration,
        TimeProvider? clock = null,
        Func<string, LiteStore>? openStore = null
    )
    {
        var endpoint = await ListenEndpoint.ResolveAsync(configuration.Settings);
        var store = (openStore ?? LiteStore.Open)(configuration.DataFolder);
        WebApplication? app = null;
        try
        {
            app = Build(configuration, store, clock ?? TimeProvider.System, endpoint);
            Route(app, configuration);
            app.Services.AddGauges(configuration.DataFolder);
            var timelines = app.Services.GetRequiredService<TimelineCatalog>();
            await timelines.OpenAsync(configuration.Defaults, configuration.Timelines);
            app.Services.GetRequiredService<RuleBook>().Open(configuration.Rules);
            await app.Services.GetRequiredService<SourceCatalog>().OpenAsync(configuration.Sources);
            await app.Services.GetRequiredService<WebhookCatalog>().OpenAsync(configuration.Webhooks);
            foreach (var timeline in timelines.All)
            {
                await app.Services.GetRequiredService<Retention>().ApplyAsync(timeline.Id);
            }

            var address = await endpoint.StartAsync(app, configuration.Settings.BasePath);
            if (configuration.Demo)
            {
                await DemoContent.AddAsync(app.Services, address);
            }

            return new Server(store, app, address);
        }
        catch
        {
            // Unless the host knows that it is stopping, it logs the end of its background services as a crash.
            app?.Lifetime.StopApplication();
            await (app?.DisposeAsync() ?? ValueTask.CompletedTask);
            store.Dispose();
            throw;
        }
    }

    public Task WaitForShutdownAsync() => app.WaitForShutdownAsync();

    public async ValueTask DisposeAsync()
    {
        if (!app.Lifetime.ApplicationStopped.IsCancellationRequested)
        {
            await app.StopAsync();
        }

        await app.DisposeAsync();
        store.Dispose();
    }

    private static WebApplication Build(
        ServerConfiguration configuration,
        LiteStore store,
        TimeProvider clock,
        ListenEndpoint endpoint
    )
    {
        // Empty, so that nothing in the current folder or in ASPNETCORE_ variables has a say. With any other content
        // root, an installed tool serves its scripts as zero bytes.
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions
            {
                ApplicationName = typeof(Server).Assembly.GetName().Name,
                ContentRootPath = AppContext.BaseDirectory,
                EnvironmentName = Environments.Production,
            }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => endpoint.Configure(kestrel, configuration.Settings.Limits))
            .UseStaticWebAssets();

        // Otherwise a start from the build output gains a catch-all route that an installed tool does not have.
        builder.Configuration.AddInMemoryCollection([new("ReloadStaticAssetsAtRuntime", "false")]);
        builder.Logging.AddServerLog(configuration.Settings.LogFormat, configuration.LogLevels);
        builder
            .Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromMilliseconds(700))
            .AddRouting()
            .AddSingleton(configuration)
            .AddSingleton(configuration.Settings.Limits)
            .AddSingleton(configuration.Settings.Outbound)
            .AddSingleton(configuration.Settings.OwnTwtxt)
            .AddSingleton(endpoint)
            .AddSingleton(clock)
            .AddCore(store)
            .AddSources()
            .AddAccess(configuration)
            .AddApi()
            .AddScriptServices()
            .AddDashboard()
            .AddTelemetry(configuration.Settings);
        return builder.Build();
    }

    private static void Route(WebApplication app, ServerConfiguration configuration)
    {
        app.UseProxySettings(configuration.Settings);
        app.UseContentPolicy();
        app.UseErrorReplies();
        app.UseRouting();
        app.UseAccess();
        app.UseTimelineNames();
        app.MapApi();
        app.MapScriptRoutes();
        app.MapDashboard();
        if (configuration.Demo)
        {
            app.MapDemoSamples();
        }
    }
}
