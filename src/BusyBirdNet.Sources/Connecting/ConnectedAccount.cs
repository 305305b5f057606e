namespace BusyBirdNet.Sources.Connecting;

/// <summary>What connecting an account did to the sources.</summary>
/// <param name="Handle">As in <c>@wren@mastodon.example</c>.</param>
/// <param name="Renewed">The sources that the account had already, which now have the new login.</param>
/// <param name="Managed">Its sources in the configuration file, which keep the login that is written there.</param>
public sealed record ConnectedAccount(
    string Handle,
    IReadOnlyList<Source> Added,
    IReadOnlyList<Source> Renewed,
    IReadOnlyList<Source> Managed
);
