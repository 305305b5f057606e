using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Configuration;

/// <summary>The <c>Pictures</c> section: what the dashboard loads through the server.</summary>
internal sealed record PictureSettings : IChecked
{
    /// <summary>Pictures are loaded through the server, and not from their sites.</summary>
    public bool Proxy { get; init; } = true;

    /// <summary>Audio and video are loaded through the server.</summary>
    public bool ProxyMedia { get; init; }

    /// <summary>A feed without an icon gets that of its site.</summary>
    public bool SiteIcons { get; init; } = true;

    /// <summary>A star fetches the item's article and pictures.</summary>
    public bool KeepStarred { get; init; } = true;

    /// <summary>For one picture.</summary>
    public int MaxMiB { get; init; } = 20;

    public int CacheMiB { get; init; } = 256;

    public IEnumerable<SettingFault> Check() =>
        SettingFault.OutOfRange((nameof(MaxMiB), MaxMiB, 1, 200), (nameof(CacheMiB), CacheMiB, 1, 1_000_000));
}
