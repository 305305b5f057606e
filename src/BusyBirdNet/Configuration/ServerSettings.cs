using System.Text.Json;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Configuration;

/// <summary>The <c>BusyBird</c> section.</summary>
internal sealed record ServerSettings : IChecked
{
    public string Host { get; init; } = "127.0.0.1";

    public int Port { get; init; } = 5000;

    /// <summary>The path that a proxy serves this under, as <c>/reader</c>.</summary>
    public string PathBase { get; init; } = "";

    /// <summary>A CSS file of the user's own, relative to the data folder.</summary>
    public string Stylesheet { get; init; } = "custom.css";

    public JsonElement Defaults { get; init; } = SettingsJson.Empty;

    public IReadOnlyList<JsonElement> Timelines { get; init; } = [];

    public IEnumerable<SettingFault> Check()
    {
        if (Host != "*" && Uri.CheckHostName(Host) == UriHostNameType.Unknown)
        {
            yield return new(nameof(Host), $"{Excerpt.Quote(Host)} is not an address; use one such as 127.0.0.1 or 0.0.0.0, without a port");
        }

        if (PathBase is not ("" or ['/', ..]) || PathBase.AsSpan().ContainsAny("?#\\") || PathBase.Contains("//", StringComparison.Ordinal))
        {
            yield return new(nameof(PathBase), "it must be a path such as /reader");
        }

        foreach (var fault in SettingFault.OutOfRange((nameof(Port), Port, 0, ushort.MaxValue)))
        {
            yield return fault;
        }
    }
}
