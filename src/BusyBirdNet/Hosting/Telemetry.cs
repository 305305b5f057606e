using System.Diagnostics.Metrics;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Web;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace BusyBirdNet.Hosting;

/// <summary>
/// OpenTelemetry metrics. Nothing is sent anywhere unless <see cref="ServerSettings.MetricsUrl"/> is set.
/// </summary>
internal static class Telemetry
{
    // The last export is made while stopping, which a silent collector must not hold up.
    private const int ExportTimeoutMilliseconds = 1_000;

    public static IServiceCollection AddTelemetry(this IServiceCollection services, ServerSettings settings)
    {
        if (settings.MetricsUrl.Length > 0)
        {
            var telemetry = services.AddOpenTelemetry();
            telemetry.ConfigureResource(resource => resource.AddService("busybird"));
            telemetry.WithMetrics(metrics => ExportMetrics(metrics, settings));
        }

        return services;
    }

    public static void AddGauges(this IServiceProvider services, string dataFolder)
    {
        var meter = services.GetRequiredService<IMeterFactory>().Create($"{Meters.Name}.Host");
        var watcher = services.GetRequiredService<TimelineWatcher>();
        var store = services.GetRequiredService<IStatusStore>();
        var timelines = services.GetRequiredService<TimelineCatalog>();

        int CountUnacked() => timelines.All.Sum(timeline => store.Counts(timeline.Id).Total);
        long MeasureStore() => new DirectoryInfo(dataFolder).EnumerateFiles("*.db").Sum(file => file.Length);

        meter.CreateObservableGauge("busybird.long_polls.waiting", () => watcher.Waiting, "{poll}");
        meter.CreateObservableGauge("busybird.statuses.unacked", CountUnacked, "{status}");
        meter.CreateObservableGauge("busybird.store.size", MeasureStore, "By");
    }

    private static void ExportMetrics(MeterProviderBuilder metrics, ServerSettings settings)
    {
        metrics.AddMeter($"{Meters.Name}*", "Microsoft.AspNetCore.Hosting", "System.Runtime");
        metrics.AddOtlpExporter(
            (exporter, reader) =>
            {
                exporter.Endpoint = new Uri(settings.MetricsUrl);
                exporter.Protocol = OtlpExportProtocol.HttpProtobuf;
                exporter.TimeoutMilliseconds = ExportTimeoutMilliseconds;
                var schedule = reader.PeriodicExportingMetricReaderOptions;
                schedule.ExportIntervalMilliseconds = (int)settings.MetricsEvery.TotalMilliseconds;
            }
        );
    }
}
