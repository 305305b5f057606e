using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Publishing;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;

namespace BusyBirdNet.GoogleReader;

/// <summary>A feed as an app sees it.</summary>
/// <param name="source">Null for the folder's own feed.</param>
internal sealed class AppFeed(Timeline folder, Source? source, string baseAddress)
{
    private const string DefaultIconPath = "icons/bird-192.png";

    private bool? hasSecret;

    public Timeline Folder => folder;

    public Source? Source => source;

    public string Key { get; } = source?.Id ?? string.Create(CultureInfo.InvariantCulture, $"timeline-{folder.Id}");

    public string Id => StreamIds.FeedPrefix + Key;

    public string Title => source?.Title ?? $"Posted to {folder.Name}";

    public string DashboardPage => baseAddress + (source is null ? folder.Path() : folder.SourcePath(source.Id));

    /// <summary>An icon that needs no login. For a feed without one, RSS Guard would ask a search engine.</summary>
    public string Icon => source?.Icon is { } icon && !HasSecret() ? icon.AbsoluteUri : baseAddress + DefaultIconPath;

    /// <summary>The feed's site, which only its statuses record.</summary>
    /// <param name="status">One of its statuses, or nothing.</param>
    public string SiteFrom(JsonElement status)
    {
        if (source is null)
        {
            return DashboardPage;
        }

        if (PublishedText.CleanUrl(status.Field("busybird").Field("source").Text("url")) is { } site)
        {
            return HasSecret() ? KeylessAddress.Of(site) : site;
        }

        var address = WebAddress.Parse(source.Settings.Url);
        return address is null ? DashboardPage : new Uri(address, "/").AbsoluteUri;
    }

    /// <summary>Whether the source is read with a login or a key.</summary>
    private bool HasSecret()
    {
        hasSecret ??= source is not null && ExportedAddress.Of(source, withSecrets: false).Omitted is not null;
        return hasSecret.Value;
    }
}
