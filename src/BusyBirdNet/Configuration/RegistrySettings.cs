using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Configuration;

/// <summary>The <c>Registry</c> section: a twtxt registry that is open to all.</summary>
internal sealed record RegistrySettings : IChecked
{
    /// <summary>Empty turns it off.</summary>
    public string Timeline { get; init; } = "";

    public int MaxUsers { get; init; } = 1_000;

    /// <summary>From one network address. 0 takes none.</summary>
    public int RegistrationsPerHour { get; init; } = 10;

    /// <summary>How often a new user's file is read.</summary>
    public TimeSpan Every { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>The bases of the registries whose users are taken over.</summary>
    public IReadOnlyList<string> Peers { get; init; } = [];

    public TimeSpan SyncEvery { get; init; } = TimeSpan.FromHours(6);

    public IEnumerable<SettingFault> Check()
    {
        (string Key, string? Problem)[] rules =
        [
            (
                nameof(Timeline),
                Timeline.Length > 0 ? Core.Timelines.Timeline.CheckName(Timeline)
                : Peers.Count > 0 ? "it is missing, and Peers needs it; name the registry's timeline"
                : null
            ),
            (nameof(Every), Every.TotalSeconds is < 1 or > 30 * 86_400 ? "use 1s to 30d" : null),
            (nameof(SyncEvery), SyncEvery.TotalSeconds is < 1 or > 30 * 86_400 ? "use 1s to 30d" : null),
            (
                nameof(Peers),
                Peers.Any(peer => WebAddress.Parse(peer) is null)
                    ? "each must be a registry's base, such as https://registry.example/api/"
                    : null
            ),
        ];
        return rules
            .Where(rule => rule.Problem is not null)
            .Select(rule => new SettingFault(rule.Key, rule.Problem!))
            .Concat(
                SettingFault.OutOfRange(
                    (nameof(MaxUsers), MaxUsers, 1, 20_000),
                    (nameof(RegistrationsPerHour), RegistrationsPerHour, 0, 100_000)
                )
            );
    }
}
