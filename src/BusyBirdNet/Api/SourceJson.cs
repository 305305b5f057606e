using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Api;

/// <summary>A source as the API shows it, without its secrets.</summary>
internal static class SourceJson
{
    // Only reported, and accepted so that a listed source can be sent back.
    public static readonly string[] ReportedKeys = ["Id", "Timeline", "Title", "Managed", "Secrets", "Health"];

    public static object Describe(this Source source, TimelineCatalog timelines)
    {
        var settings = source.Settings;
        string?[] secrets = [settings.Token is null ? null : "token", settings.Password is null ? null : "password", settings.Headers.Count == 0 ? null : "headers"];
        return new
        {
            source.Id,
            Timeline = timelines.Find(source.TimelineId)?.Name,
            source.Title,
            source.Managed,
            Type = settings.Type ?? "feed",
            Url = settings.MaskedUrl(),
            settings.Name,
            settings.Every,
            settings.Level,
            settings.Paused,
            Secrets = secrets.OfType<string>(),
            source.Health,
        };
    }
}
