using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>
/// Names an account's sources, as in "Home · @wren@mastodon.example". The handle lets two accounts of one server share
/// a timeline, and tells whose a source is after a backup has left its login out.
/// </summary>
internal static class SourceNames
{
    private const int MaxPartLength = 60;
    private const string Separator = " · ";

    public static string FullHandle(SourceSettings login, string handle)
    {
        var user = $"@{Excerpt.Line(handle, MaxPartLength)}";
        return login.HasGlobalIds() ? user : $"{user}@{login.Address.Authority}";
    }

    public static string Create(string title, string? fullHandle)
    {
        var shortTitle = Excerpt.Line(title, MaxPartLength);
        return fullHandle is null ? shortTitle : shortTitle + Separator + fullHandle;
    }

    /// <summary>The full handle in the source's name, or null if it has none.</summary>
    public static string? FindHandle(Source source)
    {
        var parts = source.Settings.Name?.Split(Separator);
        return parts is [_, .., ['@', ..] handle] ? handle : null;
    }
}
