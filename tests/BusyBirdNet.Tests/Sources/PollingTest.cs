using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Hosting;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Storage;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Tests.Sources;

/// <summary>The real store, Quartz and HTTP client in a host of their own, beside a stand-in site.</summary>
public abstract class PollingTest : IAsyncLifetime
{
    private readonly ScratchFolder folder = new();
    private IHost host = null!;

    private protected StandInSite Site { get; private set; } = null!;

    protected OutboundSettings Limits { get; set; } = new();

    /// <summary>One loopback address stands for the Internet.</summary>
    private protected NetworkEnvironment Surroundings { get; set; } =
        new(address => address.Equals(IPAddress.Parse(StandInSite.PublicHost)), new WebProxy());

    /// <summary>Replace it to lose the keys.</summary>
    protected IDataProtectionProvider Keys { get; set; } = new EphemeralDataProtectionProvider();

    protected TimeProvider Clock { get; set; } = TimeProvider.System;

    protected IServiceProvider Services => host.Services;

    protected ConcurrentQueue<string> Warnings { get; } = new();

    protected LiteStore Store { get; private set; } = null!;

    protected TimelineCatalog Timelines => host.Services.GetRequiredService<TimelineCatalog>();

    protected SourceCatalog Catalog => host.Services.GetRequiredService<SourceCatalog>();

    protected SourcePoller Poller => host.Services.GetRequiredService<SourcePoller>();

    protected Timeline Home => Timelines.Find("home")!;

    public async ValueTask InitializeAsync()
    {
        Site = await StandInSite.StartAsync();
        await StartAsync([]);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await Site.DisposeAsync();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static async Task Until(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(20));
        while (!condition())
        {
            await Task.Delay(10, deadline.Token);
        }
    }

    protected async Task RestartAsync(params ConfiguredSource[] fromFile)
    {
        await StopAsync();
        await StartAsync(fromFile);
    }

    /// <summary>Adds a source that is polled only by <see cref="RefreshAsync"/>.</summary>
    protected Task<Source> AddPausedAsync(string url) =>
        Catalog.AddAsync(Home, new SourceSettings { Url = url, Paused = true });

    protected Task<int> RefreshAsync(Source source) => Poller.RefreshAsync(source.Id, CancellationToken.None);

    /// <summary>Lets the schedule poll a paused source once. Unlike a refresh, that is conditional.</summary>
    protected async Task PollAsScheduledAsync(Source source)
    {
        var due = (await ChangeAsync(source, new { paused = false })).Health.NextPoll;
        await Until(() => Health(source).NextPoll > due && !Health(source).Polling);
        await ChangeAsync(source, new { paused = true });
    }

    protected Task<Source> ChangeAsync(Source source, object changes, Timeline? moveTo = null) =>
        Catalog.ChangeAsync(source.Id, JsonSerializer.SerializeToElement(changes), moveTo);

    protected SourceHealth Health(Source source) => Catalog.Find(source.Id)!.Health;

    protected IReadOnlyList<StatusEntry> Entries(Timeline? timeline = null) =>
        Store.Statuses.List(new StatusQuery((timeline ?? Home).Id), 10_000);

    protected JsonElement[] Statuses(Timeline? timeline = null) =>
        [.. Entries(timeline).Select(entry => JsonElement.Parse(Store.Statuses.Load(entry)!.Value.Body))];

    protected string[] Titles(Timeline? timeline = null) =>
        [.. Statuses(timeline).Select(status => status.Field("busybird").Text("title") ?? "")];

    private async Task StartAsync(ConfiguredSource[] fromFile)
    {
        Store = LiteStore.Open(folder.Path);
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.AddProvider(new WarningLog(Warnings));
        builder
            .Services.AddCore(Store)
            .AddSingleton(Clock)
            .AddSingleton(Limits)
            .AddSingleton(Surroundings)
            .AddSingleton(Keys)
            .AddSources();
        host = builder.Build();
        await Timelines.OpenAsync(SettingsJson.Empty, []);
        await Catalog.OpenAsync(fromFile);
        await host.StartAsync();
    }

    private async Task StopAsync()
    {
        await host.StopAsync().WaitAsync(TimeSpan.FromSeconds(15));
        host.Dispose();
        Store.Dispose();
    }

    private sealed class WarningLog(ConcurrentQueue<string> lines) : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        )
        {
            if (IsEnabled(logLevel))
            {
                lines.Enqueue(formatter(state, exception) + exception);
            }
        }

        public void Dispose() { }
    }
}
