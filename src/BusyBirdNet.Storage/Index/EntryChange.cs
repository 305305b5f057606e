using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>An entry's step from one state to the next.</summary>
/// <param name="Before">Null for an arrival.</param>
/// <param name="After">Null if the entry is removed without a trace, so that not even its id is remembered.</param>
internal readonly record struct EntryChange(StatusEntry? Before, StatusEntry? After)
{
    public StatusEntry Entry => After ?? Before!;

    /// <summary>Whether the status was there before and still is.</summary>
    public bool KeepsStatus => HadBody && HasBody;

    public bool RaisesLevel => KeepsStatus && After!.Level > Before!.Level;

    public bool RemovesBody => HadBody && !HasBody;

    /// <summary>Whether a stored body is edited or removed.</summary>
    public bool OutdatesBody => RemovesBody || (KeepsStatus && After!.Revision != Before!.Revision);

    private bool HadBody => Before is { IsGone: false };

    private bool HasBody => After is { IsGone: false };
}
