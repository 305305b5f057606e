using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Configuration;

/// <summary>The <c>Backups</c> section: the backups that the server makes by itself.</summary>
internal sealed record BackupSettings : IChecked
{
    public TimeSpan Every { get; init; } = TimeSpan.FromDays(1);

    /// <summary>How many of the latest backups are kept. With 0, none is made.</summary>
    public int Keep { get; init; } = 3;

    /// <summary>Relative to the data folder.</summary>
    public string Folder { get; init; } = "backups";

    public bool Secrets { get; init; }

    public IEnumerable<SettingFault> Check() =>
        [.. SettingFault.OutOfRange((nameof(Keep), Keep, 0, 1000)), .. ScheduleInterval.Check(nameof(Every), Every)];
}
