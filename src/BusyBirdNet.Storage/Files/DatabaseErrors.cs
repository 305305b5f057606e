using BusyBirdNet.Core;

namespace BusyBirdNet.Storage.Files;

/// <summary>The refusals of a <see cref="Database"/>. Each path is that of its data file.</summary>
internal static class DatabaseErrors
{
    public static RefusedException LogWithoutDataFile(string path) =>
        new(
            $"{path} is missing although its log is there; restore it, or move {Database.LogName} away to start afresh."
        );

    public static RefusedException NewerFormat(string path, int version) =>
        new(
            $"{path} has format version {version}, and this busybird reads up to {Database.FormatVersion}; "
                + "upgrade busybird to open it."
        );

    public static RefusedException NoRoomToUpgrade(string path, long neededBytes, Exception cause)
    {
        var megabytes = (long)Math.Ceiling(neededBytes / 1e6);
        return new RefusedException(
            $"The disk is full, so {path} was left as it was; upgrading it needs about {megabytes} MB of free space.",
            Refusal.DiskFull,
            cause
        );
    }

    public static RefusedException ForeignFile(string path) =>
        new($"{path} was not made by busybird; move it away or choose another data folder.");

    public static RefusedException Damaged(string path, Exception cause) =>
        new(
            $"{path} is damaged and was left as it is; run busybird check to see what is wrong and how to restore it.",
            Refusal.Unavailable,
            cause
        );

    public static RefusedException ReadFailed(IOException cause) =>
        new($"The store could not be read: {cause.Message}", Refusal.Unavailable, cause);

    /// <param name="outcome">What the failure means for the store, as a clause.</param>
    public static RefusedException WriteFailed(string outcome, Exception cause)
    {
        if (Disk.IsFull(cause))
        {
            return new RefusedException($"The disk is full, so {outcome}.", Refusal.DiskFull, cause);
        }

        var message = $"The store could not be written, so {outcome}: {cause.Message}";
        return new RefusedException(message, Refusal.Unavailable, cause);
    }
}
