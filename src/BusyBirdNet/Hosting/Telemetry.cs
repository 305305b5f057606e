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

/// <summary>OpenTelemetry metrics. Nothing is sent anywhere unless <see cref="ServerSettings.MetricsUrl"/> is set.</summary>
internal static class Telemetry
{
    public static IServiceCollection AddTelemetry(this IServiceCollection services, ServerSettings settings)
    {
        if (settings.MetricsUrl.Length > 0)
        {
            services
                .AddOpenTelemetry()
                .ConfigureResource(resource => resource.AddService("busybird"))
                .WithMetrics(metrics =>
                    metrics
                        .AddMeter($"{Meters.Name}*", "Microsoft.AspNetCore.Hosting", "System.Runtime")
                        .AddOtlpExporter(
                            (exporter, reader) =>
                            {
                                (exporter.Endpoint, exporter.Protocol) = (
                                    new Uri(settings.MetricsUrl),
                                    OtlpExportProtocol.HttpProtobuf
                                );

                                // The last export is made while stopping, which a silent collector must not hold up.
                                exporter.TimeoutMilliseconds = 1_000;
                                reader.PeriodicExportingMetricReaderOptions.ExportIntervalMilliseconds = (int)
                                    settings.MetricsEvery.TotalMilliseconds;
                            }
                        )
                );
        }

        return services;
    }

    public static void AddGauges(this IServiceProvider services, string dataFolder)
    {
        var meter = services.GetRequiredService<IMeterFactory>().Create($"{Meters.Name}.Host");
        var (watch, store, timelines) = (
            services.GetRequiredService<TimelineWatcher>(),
            services.GetRequiredService<IStatusStore>(),
            services.GetRequiredService<TimelineCatalog>()
        );
        meter.CreateObservableGauge("busybird.long_polls.waiting", () => watch.Waiting, "{poll}");
        meter.CreateObservableGauge(
            "busybird.statuses.unacked",
            () => timelines.All.Sum(timeline => store.Counts(timeline.Id).Total),
            "{status}"
        );
        meter.CreateObservableGauge(
            "busybird.store.size",
            () => new DirectoryInfo(dataFolder).EnumerateFiles("*.db").Sum(file => file.Length),
            "By"
        );
    }
}
