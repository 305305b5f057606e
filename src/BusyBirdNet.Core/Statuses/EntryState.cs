namespace BusyBirdNet.Core.Statuses;

/// <summary>What an entry's fields say of its state. <see cref="StatusEntry"/> and the store's rows share it.</summary>
internal static class EntryState
{
    public static bool IsAcked(long ackedAt) => ackedAt != StatusEntry.Unacked;

    public static bool IsStarred(StatusTraits traits) => (traits & StatusTraits.Starred) != 0;

    public static bool IsKept(StatusTraits traits, PinColor pin) => IsStarred(traits) || pin != PinColor.None;

    public static bool IsGone(StatusTraits traits) => (traits & (StatusTraits.Trimmed | StatusTraits.Deleted)) != 0;
}
