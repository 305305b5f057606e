namespace BusyBirdNet.Sources;

/// <summary>Every type of source.</summary>
public static class SourceTypes
{
    public static IReadOnlyList<SourceKind> All { get; } =
    [
        Feeds.FeedSource.Kind,
        Pages.PageSource.Kind,
        Mastodon.MastodonSource.Kind,
        Bluesky.BlueskySource.Kind,
        Twtxt.TwtxtSource.Kind,
        Twtxt.RegistrySource.Kind,
        Twitter.TwitterKind.Kind,
        AppNet.AppNetSource.Pnut,
        AppNet.AppNetSource.AppNet,
        TenCenturies.TenCenturiesSource.Kind,
        BusyBird.BusyBirdSource.Kind,
        Mail.MailSource.Kind,
    ];

    /// <summary>The type of a source until another one is set or detected.</summary>
    public static SourceKind Default => All[0];

    public static SourceKind? Find(string? name) =>
        All.FirstOrDefault(kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
