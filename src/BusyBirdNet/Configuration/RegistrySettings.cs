using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Configuration;

/// <summary>How a registry's line names its user.</summary>
internal enum RegistryFormat
{
    /// <summary>As a mention, which is what the specification of 2016 has.</summary>
    Classic,

    /// <summary>As two columns, the nick and the address, which is what the reference registry now writes.</summary>
    Current,
}

/// <summary>The <c>Registry</c> section: a twtxt registry that is open to all.</summary>
internal sealed record RegistrySettings : IChecked, ITimelineReferrer
{
    /// <summary>The timeline that holds the users' posts. Empty turns the registry off.</summary>
    public string Timeline { get; init; } = "";

    public RegistryFormat Format { get; init; }

    public int MaxUsers { get; init; } = 1_000;

    /// <summary>The limit for one network address. With 0, nobody can register.</summary>
    public int RegistrationsPerHour { get; init; } = 10;

    /// <summary>How often a new user's file is read.</summary>
    public TimeSpan Every { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>The bases of the registries whose users are taken over.</summary>
    public IReadOnlyList<string> Peers { get; init; } = [];

    public TimeSpan SyncEvery { get; init; } = TimeSpan.FromHours(6);

    public IEnumerable<SettingFault> Check() =>
        [
            .. CheckTimeline(),
            .. ScheduleInterval.Check(nameof(Every), Every),
            .. ScheduleInterval.Check(nameof(SyncEvery), SyncEvery),
            .. CheckPeers(),
            .. SettingFault.OutOfRange((nameof(MaxUsers), MaxUsers, 1, 20_000)),
            .. SettingFault.OutOfRange((nameof(RegistrationsPerHour), RegistrationsPerHour, 0, 100_000)),
        ];

    // The registry shows its timeline to everyone, so no other timeline may come by that name.
    public string? FindObjection(Timeline timeline) =>
        timeline.Name == Timeline ? "the configuration names it as Registry.Timeline; change that first" : null;

    private IEnumerable<SettingFault> CheckTimeline()
    {
        if (Timeline.Length == 0 && Peers.Count > 0)
        {
            yield return new(nameof(Timeline), "it is missing, and Peers needs it; name the registry's timeline");
        }

        if (Timeline.Length > 0 && Core.Timelines.Timeline.CheckName(Timeline) is { } problem)
        {
            yield return new(nameof(Timeline), problem);
        }
    }

    private IEnumerable<SettingFault> CheckPeers()
    {
        if (Peers.Any(peer => WebAddress.Parse(peer) is null))
        {
            yield return new(nameof(Peers), "each must be a registry's base, such as https://registry.example/api/");
        }
    }
}
