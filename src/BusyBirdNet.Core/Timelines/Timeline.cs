using NodaTime;

namespace BusyBirdNet.Core.Timelines;

/// <summary>A named list of statuses.</summary>
/// <param name="Id">What statuses and sources refer to, so that a rename moves nothing.</param>
/// <param name="Settings">The settings in force: the defaults, then the stored ones, then the file's.</param>
/// <param name="Managed">Named in the configuration file, and so not to be renamed or deleted elsewhere.</param>
public sealed record Timeline(int Id, string Name, TimelineSettings Settings, bool Managed)
{
    private readonly Lazy<DateTimeZone> zone = new(() => TimeZones.Find(Settings.TimeZone) ?? DateTimeZone.Utc);

    public DateTimeZone Zone => zone.Value;

    /// <summary>Why the text cannot name a timeline, or null if it can.</summary>
    public static string? CheckName(string name) =>
        name switch
        {
            "" => "a timeline's name cannot be empty",
            "." or ".." => "a timeline cannot be named '.' or '..', which no address can hold",
            _ when name.Contains('/') => "a timeline's name cannot contain '/'",
            _ when name.Contains('\0') => "a timeline's name cannot contain a null character",
            _ => null,
        };
}
