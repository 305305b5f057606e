using BusyBirdNet.Access;
using BusyBirdNet.Api;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard;
using BusyBirdNet.Demo;
using BusyBirdNet.Following;
using BusyBirdNet.Learning;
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
        Func<string, LiteStore>? openStore = null,
        Action<IServiceCollection>? replaceServices = null
    )
    {
        openStore ??= folder => LiteStore.Open(folder, Console.WriteLine);
        var endpoint = await ListenEndpoint.ResolveAsync(configuration.Settings);
        var store = openStore(configuration.DataFolder);
        WebApplication? app = null;
        try
        {
            app = Build(configuration, store, clock ?? TimeProvider.System, endpoint, replaceServices);
            ConfigurePipeline(app, configuration);

            // Made first, so that it notes a change before any waiting poll is woken by that change.
            app.Services.GetRequiredService<ChangeLog>();
            app.Services.GetRequiredService<LearningSchedule>().Listen();
            app.Services.AddGauges(configuration.DataFolder);
            await OpenCatalogsAsync(app.Services, configuration);

            var address = await endpoint.StartAsync(app, configuration.Settings.BasePath);
            if (configuration.Demo)
            {
                await DemoContent.AddAsync(app.Services, address);
            }

            HandOverFiles(configuration);
            return new Server(store, app, address);
        }
        catch
        {
            if (app is not null)
            {
                // Unless the host knows that it is stopping, it logs the end of its background services as a crash.
                app.Lifetime.StopApplication();
                await app.DisposeAsync();
            }

            store.Dispose();
            HandOverFiles(configuration);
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

        var configuration = Services.GetRequiredService<ServerConfiguration>();
        await app.DisposeAsync();
        store.Dispose();
        HandOverFiles(configuration);
    }

    // The keys and the search index are written by libraries, and under sudo would stay root's.
    private static void HandOverFiles(ServerConfiguration configuration)
    {
        var folder = configuration.DataFolder;
        FileOwners.GiveTree(Path.Combine(folder, "keys"), ownerOf: folder);
        FileOwners.GiveTree(Path.Combine(folder, "search"), ownerOf: folder);
    }

    private static WebApplication Build(
        ServerConfiguration configuration,
        LiteStore store,
        TimeProvider clock,
        ListenEndpoint endpoint,
        Action<IServiceCollection>? replaceServices
    )
    {
        // An empty builder ignores the current folder and the ASPNETCORE_ variables. The content root must be the
        // program's folder, or an installed tool serves its scripts as zero bytes.
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions
            {
                ApplicationName = typeof(Server).Assembly.GetName().Name,
                ContentRootPath = AppContext.BaseDirectory,
                EnvironmentName = Environments.Production,
            }
        );
        builder.WebHost.UseKestrelCore();
        builder.WebHost.ConfigureKestrel(kestrel => endpoint.Configure(kestrel, configuration.Settings.Limits));
        builder.WebHost.UseStaticWebAssets();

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
            .AddFeatures()
            .AddTelemetry(configuration.Settings);
        replaceServices?.Invoke(builder.Services);
        return builder.Build();
    }

    private static void ConfigurePipeline(WebApplication app, ServerConfiguration configuration)
    {
        app.UseProxySettings(configuration.Settings);
        app.UseContentPolicy();
        app.UseErrorReplies();
        app.UseRouting();
        app.UseAccess();
        app.UseTimelineNames();
        app.MapFeatures();
        if (configuration.Demo)
        {
            app.MapDemoSamples();
        }
    }

    /// <summary>Joins what is stored with what the configuration names, and trims each timeline to its limit.</summary>
    private static async Task OpenCatalogsAsync(IServiceProvider services, ServerConfiguration configuration)
    {
        var timelines = services.GetRequiredService<TimelineCatalog>();
        await timelines.OpenAsync(configuration.Defaults, configuration.Timelines);
        services.GetRequiredService<RuleBook>().Open(configuration.Rules);
        timelines.AddReferrer(configuration.Settings.Registry);
        timelines.AddReferrer(services.GetRequiredService<TokenTimelines>());
        timelines.AddReferrer(services.GetRequiredService<SavedViewCleanup>());
        await services.GetRequiredService<SourceCatalog>().OpenAsync(configuration.Sources);
        await services.GetRequiredService<WebhookCatalog>().OpenAsync(configuration.Webhooks);
        foreach (var timeline in timelines.All)
        {
            await services.GetRequiredService<Retention>().ApplyAsync(timeline.Id);
        }
    }
}
