namespace BusyBirdNet.Sources.Connecting;

/// <summary>A request for access that the owner has yet to approve on the network's own page.</summary>
/// <param name="Key">What the server sends back with the browser, by which the request is found again.</param>
/// <param name="RedeemAsync">Exchanges the code of the approval for a login.</param>
internal sealed record Authorization(string Key, Uri ApprovalPage, Func<string, Task<SourceSettings>> RedeemAsync);
