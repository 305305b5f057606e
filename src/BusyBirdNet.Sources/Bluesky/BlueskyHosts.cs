namespace BusyBirdNet.Sources.Bluesky;

/// <summary>The services that the whole network shares. Tests replace them.</summary>
/// <param name="Entryway">Takes the logins of the accounts that Bluesky itself hosts.</param>
/// <param name="AppView">Answers without a login.</param>
/// <param name="Directory">Holds the document of each <c>did:plc</c>.</param>
internal sealed record BlueskyHosts(Uri Entryway, Uri AppView, Uri Directory)
{
    public const string LoginServer = "https://bsky.social/";
    public const string PublicServer = "https://public.api.bsky.app/";

    public static BlueskyHosts Default { get; } =
        new(new Uri(LoginServer), new Uri(PublicServer), new Uri("https://plc.directory/"));
}
