using BusyBirdNet.Backups;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Storage;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Shows how the backups are going and which items are damaged, and offers to fix either.</summary>
public partial class DataPanel
{
    private const int MaxListedItems = 50;
    private const int MaxIdLength = 100;

    private readonly Outcome outcome = new();
    private bool isDeleting;

    [Inject]
    private LiteStore Store { get; set; } = null!;

    [Inject]
    private BackupSchedule Backups { get; set; } = null!;

    [Inject]
    private Repair Repair { get; set; } = null!;

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private TimeProvider Clock { get; set; } = null!;

    [Inject]
    private IHostApplicationLifetime Lifetime { get; set; } = null!;

    private string Ago(DateTimeOffset time) => SourceWording.RelativeTime(time, Clock.GetUtcNow());

    private string Describe(StatusEntry entry) =>
        $"{Timelines.Find(entry.TimelineId)?.Name}: {Excerpt.Line(entry.Id, MaxIdLength)}";

    private string DescribeBackups()
    {
        if (!Backups.IsOn)
        {
            return "Scheduled backups are turned off.";
        }

        if (Backups.Latest is not { } latest)
        {
            return "No backup has been made yet.";
        }

        return latest.Time > Clock.GetUtcNow()
            ? "The last backup is dated in the future; check this machine's clock."
            : $"The last backup was made {Ago(latest.Time)}.";
    }

    private Task BackUpAsync() =>
        outcome.RunAsync(() => Task.Run(() => Backups.BackUpAsync(Lifetime.ApplicationStopping)));

    private Task RecoverAsync() =>
        outcome.RunAsync(async () =>
        {
            var summary = $"{Wording.Number(await Repair.RecoverAsync())} recovered.";
            if (Store.Damage.List().Count > 0)
            {
                throw new RefusedException($"{summary} No backup has the items that are left.");
            }

            return summary;
        });

    private Task DeleteAsync()
    {
        isDeleting = false;
        return outcome.RunAsync(async () => $"{Wording.Number(await Repair.DeleteAsync())} deleted.");
    }
}
