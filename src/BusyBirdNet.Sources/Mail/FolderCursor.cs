namespace BusyBirdNet.Sources.Mail;

/// <summary>How far a folder has been read. The names of the properties are stored.</summary>
/// <param name="Account">A hash of the username, as two accounts' folders may have the same validity.</param>
/// <param name="Validity">The UIDVALIDITY for which the UIDs hold.</param>
/// <param name="LastUid">Every message up to this one has been stored or left out.</param>
internal sealed record FolderCursor(string Account, uint Validity, uint LastUid)
{
    public const string Slot = "mail";

    /// <summary>The first poll left older messages out.</summary>
    public bool HasLeftOut { get; init; }

    /// <summary>If more were left out than are remembered one by one, a date that only those precede.</summary>
    public DateTimeOffset? LeftOutBefore { get; init; }

    /// <summary>The messages up to this UID were there when the folder was found renumbered.</summary>
    public uint RenumberedUpTo { get; init; }

    /// <summary>The message that the server last failed to give.</summary>
    public uint FailedUid { get; init; }

    /// <summary>In how many polls it failed to.</summary>
    public int Failures { get; init; }
}
