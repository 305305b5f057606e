using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Storage;

namespace BusyBirdNet.Backups;

/// <summary>Gets rid of damaged statuses, by taking their bodies from the scheduled backups or deleting them.</summary>
internal sealed class Repair(LiteStore store, BackupFolder backups, TimeProvider clock)
{
    /// <summary>Returns how many were recovered. Their ack, star and level stay as they are now.</summary>
    public async Task<int> RecoverAsync()
    {
        var recovered = 0;
        foreach (var backup in backups.List(clock.GetUtcNow()))
        {
            var damaged = store.Damage.List();
            if (damaged.Count == 0)
            {
                break;
            }

            var originals = await Task.Run(() => FindOriginals(backup, damaged));
            foreach (var statuses in originals.GroupBy(status => status.Entry.TimelineId))
            {
                recovered += await store.Statuses.EditAsync(statuses.Key, [.. statuses]);
            }
        }

        return recovered;
    }

    /// <summary>Deletes all that are damaged, and returns their number.</summary>
    public async Task<int> DeleteAsync()
    {
        var deleted = 0;
        foreach (var ids in store.Damage.List().GroupBy(entry => entry.TimelineId, entry => entry.Id))
        {
            deleted += await store.Statuses.DeleteAsync(ids.Key, [.. ids]);
        }

        return deleted;
    }

    /// <summary>The present entries, each with the body that the backup has for it.</summary>
    private static List<Status> FindOriginals(ScheduledBackup backup, IReadOnlyList<StatusEntry> damaged)
    {
        // The id is compared too, as the folder may hold backups of another store.
        var bySequence = damaged.ToDictionary(entry => entry.Sequence);
        bool IsWanted(StatusEntry entry) => bySequence.GetValueOrDefault(entry.Sequence)?.Id == entry.Id;

        try
        {
            var found = BackupArchive.FindStatuses(backup.Path, IsWanted);
            return found.ConvertAll(status => status with { Entry = bySequence[status.Entry.Sequence] });
        }
        catch (RefusedException)
        {
            // An older backup may still be readable.
            return [];
        }
    }
}
