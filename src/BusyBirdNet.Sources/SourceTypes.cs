using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources;

/// <summary>Every <see cref="ISourceType"/>, by the name that settings give it.</summary>
internal static class SourceTypes
{
    public const string Default = "feed";

    public static IReadOnlyList<(string Name, Type Class)> All { get; } =
    [
        ("feed", typeof(FeedSource)),
    ];

    public static IEnumerable<string> Names => All.Select(type => type.Name);

    /// <summary>The name as it is registered, or null if it is unknown.</summary>
    public static string? Find(string? name) =>
        string.IsNullOrEmpty(name) ? Default : Names.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
}
