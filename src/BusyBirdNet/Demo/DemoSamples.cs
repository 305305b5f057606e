using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Demo;

/// <summary>
/// The demo's sample files, which are templates. <c>{{base}}</c> is the server's address, <c>{{-5m}}</c> is a time
/// relative to the start, and <c>{{from 1m}}…{{end}}</c> appears only once that long has passed.
/// </summary>
internal static partial class DemoSamples
{
    public static void MapDemoSamples(this WebApplication app)
    {
        var clock = app.Services.GetRequiredService<TimeProvider>();
        var start = clock.GetUtcNow();
        app.MapGet("/demo/{file}", (string file, HttpRequest request) => Serve(file, request, start, clock.GetUtcNow()))
            .AllowEveryone();
    }

    /// <summary>Null if there is no such sample.</summary>
    public static string? Render(string file, string baseAddress, DateTimeOffset start, DateTimeOffset now)
    {
        if (typeof(DemoSamples).Assembly.GetManifestResourceStream($"demo/{file}") is not { } stream)
        {
            return null;
        }

        using var reader = new StreamReader(stream);
        var text = reader.ReadToEnd().Replace("{{base}}", baseAddress, StringComparison.Ordinal);
        text = DelayedPart().Replace(text, KeepIfDue);
        return RelativeTime().Replace(text, FormatTime);

        string KeepIfDue(Match part) => start + OffsetOf(part) <= now ? part.Groups["text"].Value : "";

        string FormatTime(Match time) =>
            (start + OffsetOf(time)).ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture);
    }

    private static IResult Serve(string file, HttpRequest request, DateTimeOffset start, DateTimeOffset now)
    {
        var baseAddress = $"{request.Scheme}://{request.Host}{request.PathBase}/";
        if (Render(file, baseAddress, start, now) is not { } text)
        {
            return TypedResults.NotFound();
        }

        var contentType = Path.GetExtension(file) switch
        {
            ".svg" => "image/svg+xml",
            ".json" => "application/feed+json",
            _ => "application/xml",
        };
        return TypedResults.Text(text, contentType);
    }

    private static TimeSpan OffsetOf(Match placeholder)
    {
        var offset = Interval.Parse(placeholder.Groups["offset"].Value)!.Value;
        return placeholder.Groups["sign"].Value == "-" ? -offset : offset;
    }

    [GeneratedRegex(@"\{\{from (?<offset>\w+)\}\}(?<text>.*?)\{\{end\}\}", RegexOptions.Singleline)]
    private static partial Regex DelayedPart();

    [GeneratedRegex(@"\{\{(?<sign>[+-])(?<offset>\w+)\}\}")]
    private static partial Regex RelativeTime();
}
