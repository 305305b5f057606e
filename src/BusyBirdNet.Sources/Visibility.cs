namespace BusyBirdNet.Sources;

/// <summary>Who a post is for, from the widest to the narrowest, and then <see cref="Local"/>.</summary>
public enum Visibility
{
    Public,
    Unlisted,
    Private,
    Direct,

    /// <summary>Its author alone. Only for sending; a status that is read has it as private.</summary>
    None,

    /// <summary>All who have an account on its server. It is neither wider nor narrower than private.</summary>
    Local,
}

/// <summary>Reads a <see cref="Visibility"/> as a status or Mastodon's API names it.</summary>
internal static class VisibilityNames
{
    /// <summary>A name that is not understood counts as private.</summary>
    public static Visibility Read(string? name) =>
        name switch
        {
            null or "public" => Visibility.Public,
            "unlisted" => Visibility.Unlisted,
            "direct" => Visibility.Direct,
            "local" => Visibility.Local,
            _ => Visibility.Private,
        };
}
