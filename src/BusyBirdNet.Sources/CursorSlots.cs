namespace BusyBirdNet.Sources;

/// <summary>
/// The slots of a source's cursor that can hold a secret, which a backup must leave out. These names are stored.
/// </summary>
internal static class CursorSlots
{
    /// <summary>A login's tokens.</summary>
    public const string Session = "session";

    /// <summary>A feed's addresses, which may carry a key.</summary>
    public const string Feed = "feed";

    /// <summary>A twtxt file's addresses, which may carry a key.</summary>
    public const string Twtxt = "twtxt";
}
