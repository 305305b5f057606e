using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Pictures;

/// <summary>Which private addresses a picture may have, by who named it.</summary>
/// <param name="Code">The trust as text, for a signed address.</param>
public readonly record struct PictureTrust(string Code)
{
    private const char OwnHostMark = '=';
    private const char NetworkMark = '+';

    /// <summary>For a stranger's pictures, which must be public.</summary>
    public static PictureTrust None { get; } = new("");

    /// <summary>For the pictures that the owner's own scripts and files name, which may be anywhere.</summary>
    public static PictureTrust Owner { get; } = new("*");

    /// <summary>The source's host, which is trusted as it is in a poll.</summary>
    internal string? Host => Code is [OwnHostMark or NetworkMark, .. var host] ? host : null;

    /// <summary>If <see cref="Host"/> is private, other private hosts are trusted too.</summary>
    internal bool CoversNetwork => Code.StartsWith(NetworkMark);

    public static PictureTrust Of(Source source) => Of(source.Settings, source.Type);

    /// <param name="type">The source's type, which may have been detected.</param>
    public static PictureTrust Of(SourceSettings settings, string? type)
    {
        if (settings.IsLocalFile)
        {
            return Owner;
        }

        // A mailbox has no web address, and anyone can write to it.
        if (settings.IsFromThirdParty || WebAddress.Parse(settings.Url) is not { } address)
        {
            return None;
        }

        // A network's server passes on what strangers write, so it speaks only for itself.
        var mark = IsPublication(type) ? NetworkMark : OwnHostMark;
        return new PictureTrust(mark + address.IdnHost);
    }

    internal static bool IsPublication(string? type) =>
        (SourceTypes.Find(type ?? "") ?? SourceTypes.Default).HasFullText;
}

/// <summary>A picture, a recording or a video on another server.</summary>
public sealed record RemoteFile(string Address, PictureTrust Trust);
