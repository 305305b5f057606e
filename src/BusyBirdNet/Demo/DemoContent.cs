using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Demo;

/// <summary>
/// What <c>--demo</c> shows: made-up feeds that the server serves to itself, so that they take the path of real ones.
/// In a sample, <c>{{-5m}}</c> is a time relative to the start, and <c>{{from 1m}}…{{end}}</c> appears only then.
/// </summary>
internal static partial class DemoContent
{
    private static readonly (string Timeline, string File, int Level, string Every)[] Feeds =
    [
        ("home", "guide.json", 2, "15s"),
        ("home", "harbour.rss", 0, "15s"),
        ("home", "workshop.atom", 1, "15m"),
        ("home", "offers.rdf", -1, "1h"),
        ("world", "world.atom", 0, "15m"),
    ];

    public static void MapDemoSamples(this WebApplication app)
    {
        var clock = app.Services.GetRequiredService<TimeProvider>();
        var start = clock.GetUtcNow();
        app.MapGet("/demo/{file}", IResult (string file, HttpRequest request) => Sample(
                    file,
                    $"{request.Scheme}://{request.Host}{request.PathBase}/",
                    start,
                    clock.GetUtcNow()
                )
                    is { } text
                    ? TypedResults.Text(
                        text,
                        Path.GetExtension(file) switch
                        {
                            ".svg" => "image/svg+xml",
                            ".json" => "application/feed+json",
                            _ => "application/xml",
                        }
                    )
                    : TypedResults.NotFound())
            .AllowEveryone();
    }

    public static async Task AddAsync(IServiceProvider services, Uri address)
    {
        var timelines = services.GetRequiredService<TimelineCatalog>();
        await services
            .GetRequiredService<RuleBook>()
            .ChangeAsync(null, _ => new RuleSet(
                [
                    new Rule
                    {
                        Name = "birds",
                        When = "tag:birds",
                        AddLevel = 1,
                    },
                ],
                []
            ));
        foreach (var (name, file, level, every) in Feeds)
        {
            var settings = new SourceSettings
            {
                Url = $"{address}demo/{file}",
                Level = level,
                Every = Interval.Parse(every)!.Value,
            };
            await services
                .GetRequiredService<SourceCatalog>()
                .AddAsync(await timelines.PutAsync(name, SettingsJson.Empty), settings);
        }

        var now = services.GetRequiredService<TimeProvider>().GetUtcNow();
        using var posted = JsonDocument.Parse(Sample("posted.json", address.AbsoluteUri, now, now)!);
        foreach (var timeline in posted.RootElement.EnumerateObject())
        {
            await services
                .GetRequiredService<Intake>()
                .AddAsync(await timelines.PutAsync(timeline.Name, SettingsJson.Empty), timeline.Value.EnumerateArray());
        }
    }

    private static string? Sample(string file, string address, DateTimeOffset start, DateTimeOffset now)
    {
        if (typeof(DemoContent).Assembly.GetManifestResourceStream($"demo/{file}") is not { } stream)
        {
            return null;
        }

        DateTimeOffset At(Match match) =>
            start
            + (Interval.Parse(match.Groups["offset"].Value)!.Value * (match.Groups["sign"].Value == "-" ? -1 : 1));

        using var reader = new StreamReader(stream);
        var due = Later()
            .Replace(reader.ReadToEnd().Replace("{{base}}", address, StringComparison.Ordinal), part =>
                At(part) <= now ? part.Groups["text"].Value : ""
            );
        return Time().Replace(due, time => At(time).ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture));
    }

    [GeneratedRegex(@"\{\{from (?<offset>\w+)\}\}(?<text>.*?)\{\{end\}\}", RegexOptions.Singleline)]
    private static partial Regex Later();

    [GeneratedRegex(@"\{\{(?<sign>[+-])(?<offset>\w+)\}\}")]
    private static partial Regex Time();
}
