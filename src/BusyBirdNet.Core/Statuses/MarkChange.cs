namespace BusyBirdNet.Core.Statuses;

/// <summary>The changes to a status's marks that leave no time in its entry, as an ack does.</summary>
public readonly record struct MarkChange(long Sequence, bool WasUnacked, bool StarChanged, bool PinChanged)
{
    public bool HasAny => WasUnacked || StarChanged || PinChanged;

    public static MarkChange Between(StatusEntry before, StatusEntry after) =>
        new(
            after.Sequence,
            WasUnacked: before.IsAcked && !after.IsAcked,
            StarChanged: before.IsStarred != after.IsStarred,
            PinChanged: before.Pin != after.Pin
        );
}
