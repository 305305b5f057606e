using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Where a password may be sent, and under which name.</summary>
internal sealed record LoginTarget(FetchTarget Server, string? Identifier);

/// <summary>
/// Finds the server that takes a source's password. A pasted handle or page is stored as Bluesky's own login server,
/// but its account may live anywhere. Any other address is the owner's own choice.
/// </summary>
internal sealed class AccountLocator(Poll poll, BlueskyHosts hosts)
{
    private const string AccountSlot = "account";
    private const string PlcPrefix = "did:plc:";
    private const string WebPrefix = "did:web:";
    private const string HostedByBluesky = ".host.bsky.network";

    private string Username => poll.Settings.Username?.TrimStart('@') ?? "";

    /// <summary>A handle that is given up can be taken by a stranger, so later logins go by the DID.</summary>
    public void Remember(string? did)
    {
        if (Did.IsValid(did))
        {
            poll.WriteCursor(AccountSlot, new KnownAccount(ShortHash.Of(Username), did));
        }
    }

    public async Task<LoginTarget> LocateAsync(CancellationToken cancellation)
    {
        var home = poll.Settings.HomeTarget;
        if (!NamesWholeNetwork(home.Address))
        {
            return new LoginTarget(home, Username);
        }

        var knownDid = Did.IsValid(Username) ? Username : FindRememberedDid();
        if (knownDid is null && Username.Contains('@'))
        {
            return LocateByEmail();
        }

        var did = knownDid ?? await ResolveHandleAsync(cancellation);
        var response = await GetAsync(DocumentOf(did), cancellation);
        var document = response.Json();
        if (document.Text("id") != did || (knownDid is null && !ClaimsHandle(document)))
        {
            throw NotLocated("its handle and its DID document do not agree");
        }

        var server = Did.ServerIn(document) ?? throw NotLocated("its DID document names no server");
        if (server.Scheme != Uri.UriSchemeHttps && server.Scheme != hosts.Entryway.Scheme)
        {
            throw NotLocated($"its server, {FetchErrors.Site(server)}, does not use https");
        }

        var isHostedByBluesky = server.IdnHost.EndsWith(HostedByBluesky, StringComparison.Ordinal);
        return new LoginTarget(isHostedByBluesky ? Trusted(hosts.Entryway) : response.TargetFor(server), did);
    }

    private static FetchTarget Trusted(Uri service) => new(service, MayBePrivate: true);

    private bool NamesWholeNetwork(Uri address) =>
        address.Authority == hosts.Entryway.Authority
        || $".{address.IdnHost}".EndsWith(".bsky.app", StringComparison.Ordinal);

    private bool ClaimsHandle(JsonElement document) =>
        Username.Equals(Did.HandleIn(document), StringComparison.OrdinalIgnoreCase);

    private string? FindRememberedDid()
    {
        var known = poll.ReadCursor<KnownAccount>(AccountSlot);
        return known?.UsernameHash == ShortHash.Of(Username) ? known.Did : null;
    }

    // An email address names no server. Only a source that has been read with it is known to be right.
    private LoginTarget LocateByEmail()
    {
        var hasBeenRead = poll.Cursor.ContainsKey(Paging.CatchUp.DefaultSlot) && !poll.Cursor.ContainsKey(AccountSlot);
        if (!hasBeenRead)
        {
            throw NotLocated("an email address does not say which server it is on, as a handle does");
        }

        return new LoginTarget(Trusted(hosts.Entryway), Username);
    }

    private async Task<string> ResolveHandleAsync(CancellationToken cancellation)
    {
        var query = ("handle", Username.ToLowerInvariant());
        var target = Trusted(hosts.AppView).At("xrpc/com.atproto.identity.resolveHandle", query);
        try
        {
            var response = await GetAsync(target, cancellation);
            var did = response.Json().Text("did");
            if (!Did.IsValid(did))
            {
                throw NotLocated("its handle has no DID");
            }

            return did;
        }
        catch (SourceException error) when (error.Status == 400)
        {
            throw NotLocated("Bluesky knows no such handle");
        }
    }

    private FetchTarget DocumentOf(string did)
    {
        if (did.StartsWith(PlcPrefix, StringComparison.Ordinal))
        {
            return Trusted(hosts.Directory).At(did);
        }

        var host = did.StartsWith(WebPrefix, StringComparison.Ordinal) ? did[WebPrefix.Length..] : null;
        if (Uri.CheckHostName(host) != UriHostNameType.Dns)
        {
            throw NotLocated("its DID is of a kind that cannot be looked up");
        }

        return new FetchTarget(new Uri($"https://{host}/.well-known/did.json"), MayBePrivate: false);
    }

    private Task<FetchResponse> GetAsync(FetchTarget target, CancellationToken cancellation) =>
        poll.SendExpectingSuccessAsync(AnonymousRequest.To(target), cancellation);

    private SourceException NotLocated(string cause) =>
        new(
            $"The password of {Excerpt.Quote(Username)} was not sent: {cause}. "
                + "Check the handle, or give the account's own server as the address."
        )
        {
            NeedsLogin = true,
        };

    /// <summary>What is stored in the cursor.</summary>
    private sealed record KnownAccount(string UsernameHash, string Did);
}
