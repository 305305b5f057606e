using System.Net.Http.Headers;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>A login's tokens, as they are stored in the cursor.</summary>
/// <param name="Login">A hash of the handle and password that opened the session.</param>
/// <param name="Server">Takes the access token.</param>
internal sealed record Session(string Login, string? Did, string Access, string Refresh, FetchTarget Server)
{
    /// <summary>Took the password, and takes the refresh token. Null means the source's address.</summary>
    public FetchTarget? LoginServer { get; init; }

    public string? Handle { get; init; }

    public override string ToString() => $"Session of {Did}";
}

/// <summary>
/// Logs in. The server limits how often one may, so a session is stored, and is refreshed for as long as that works.
/// </summary>
internal sealed class BlueskySessions(Poll poll, BlueskyHosts hosts)
{
    private readonly AccountLocator locator = new(poll, hosts);

    private string LoginHash => ShortHash.Of(poll.Settings.Username, poll.Settings.Password);

    public static bool RefusesToken(int? status, string? code) =>
        status == 401 || (status == 400 && IsTokenError(code));

    public async Task<Session> GetAsync(CancellationToken cancellation)
    {
        var stored = poll.ReadCursor<Session>(CursorSlots.Session);
        if (stored is not null && stored.Login == LoginHash)
        {
            return stored;
        }

        return await LogInAsync(cancellation);
    }

    public async Task<Session> RefreshAsync(Session previous, CancellationToken cancellation)
    {
        locator.Remember(previous.Did);
        try
        {
            var server = previous.LoginServer ?? poll.Settings.HomeTarget;
            return await OpenAsync(server, "refreshSession", previous, () => new ByteArrayContent([]), cancellation);
        }
        catch (SourceException error) when (error.NeedsLogin)
        {
            return await LogInAsync(cancellation);
        }
    }

    // The source's own headers go only to the source's own server.
    public Credentials Bearer(FetchTarget server, string? token)
    {
        var configured = Credentials.Of(poll.Settings);
        var headers = configured.AreSentTo(server.Address) ? configured.Headers : new Dictionary<string, string>();
        return new Credentials(server.Address, (_, _) => token is null ? null : $"Bearer {token}", headers);
    }

    /// <summary>Throws unless the response is a success.</summary>
    public async Task<FetchResponse> SendAsync(FetchRequest request, CancellationToken cancellation)
    {
        var response = await poll.Web.SendAsync(request, cancellation);
        if (!response.IsSuccess)
        {
            var code = ApiReplies.Parse(response.Body)?.Text("error");
            throw poll.CreateRefusalError(request, response, needsLogin: IsTokenError(code));
        }

        return response;
    }

    private static bool IsTokenError(string? code) => code is "ExpiredToken" or "InvalidToken";

    private async Task<Session> LogInAsync(CancellationToken cancellation)
    {
        var target = await locator.LocateAsync(cancellation);
        var json = JsonSerializer.Serialize(new { identifier = target.Identifier, password = poll.Settings.Password });
        return await OpenAsync(
            target.Server,
            "createSession",
            previous: null,
            () => new StringContent(json, new MediaTypeHeaderValue("application/json")),
            cancellation
        );
    }

    private async Task<Session> OpenAsync(
        FetchTarget server,
        string method,
        Session? previous,
        Func<HttpContent> body,
        CancellationToken cancellation
    )
    {
        var target = server.At($"xrpc/com.atproto.server.{method}");
        var request = new FetchRequest(target, Bearer(server, previous?.Refresh)) { Body = body };
        var session = ReadSession(await SendAsync(request, cancellation), server, previous);

        // The session is stored at once, as the refresh token that was used will soon stop working.
        locator.Remember(session.Did);
        poll.WriteCursor(CursorSlots.Session, session);
        await poll.StoreAsync(Listing.Empty, cancellation);
        return session;
    }

    private Session ReadSession(FetchResponse response, FetchTarget loginServer, Session? previous)
    {
        var reply = response.Json();
        var accessToken = reply.Text("accessJwt");
        var refreshToken = reply.Text("refreshJwt");
        if (accessToken is null || refreshToken is null || !SourceSettings.IsHeaderValue(accessToken + refreshToken))
        {
            throw new SourceException(
                $"{FetchErrors.Site(response.Address)} answered the login without a session; "
                    + "check that it is a Bluesky server."
            );
        }

        // The account's own server gets the tokens, unless they would travel less safely than the password did.
        var server = previous?.Server ?? loginServer;
        var pds = Did.ServerIn(reply.Field("didDoc"));
        if (pds is not null && (pds.Scheme == Uri.UriSchemeHttps || pds.Scheme == loginServer.Address.Scheme))
        {
            server = response.TargetFor(pds);
        }

        return new Session(LoginHash, reply.Text("did"), accessToken, refreshToken, server)
        {
            LoginServer = loginServer == poll.Settings.HomeTarget ? null : loginServer,
            Handle = reply.Text("handle"),
        };
    }
}
