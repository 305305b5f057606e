using System.Net.Http.Headers;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>
/// Calls XRPC methods. The server limits how often one may log in, so a session is stored, and is refreshed for as
/// long as that works.
/// </summary>
internal sealed class BlueskyClient(Poll poll)
{
    private string LoginHash => ShortHash.Of(poll.Settings.Username, poll.Settings.Password);

    public Task<JsonElement> GetAsync(
        string method,
        (string Name, string? Value)[] query,
        CancellationToken cancellation
    ) => CallAsync(method, query, async request => (await SendAsync(request, cancellation)).Json(), cancellation);

    /// <param name="send">Runs a second time only if the server has refused the first request's token.</param>
    public async Task<T> CallAsync<T>(
        string method,
        (string Name, string? Value)[] query,
        Func<FetchRequest, Task<T>> send,
        CancellationToken cancellation
    )
    {
        var path = $"xrpc/{method}";
        if (!poll.Settings.HasLogin)
        {
            return await send(
                new FetchRequest(poll.Settings.HomeTarget.At(path, query), Credentials.Of(poll.Settings))
            );
        }

        var current = await GetSessionAsync(cancellation);
        try
        {
            return await send(CreateRequest(current));
        }
        catch (SourceException error) when (error.NeedsLogin || (error.Status == 400 && IsTokenError(error.Code)))
        {
            var refreshed = await RefreshAsync(current, cancellation);
            return await send(CreateRequest(refreshed));
        }

        FetchRequest CreateRequest(Session session) =>
            new(session.Server.At(path, query), BearerCredentials(session.Server, session.Access));
    }

    public async Task<string?> GetDidAsync(CancellationToken cancellation) => (await GetSessionAsync(cancellation)).Did;

    private static bool IsTokenError(string? code) => code is "ExpiredToken" or "InvalidToken";

    /// <summary>The account's own server (its PDS), if the reply to a login names one.</summary>
    private static Uri? FindAccountServer(JsonElement reply)
    {
        var services = reply.Field("didDoc").Items("service");
        var pds = services.FirstOrDefault(service =>
            service.Text("id")?.EndsWith("#atproto_pds", StringComparison.Ordinal) == true
        );
        return pds.Address("serviceEndpoint");
    }

    private async Task<Session> GetSessionAsync(CancellationToken cancellation)
    {
        var stored = poll.ReadCursor<Session>(CursorSlots.Session);
        if (stored is not null && stored.Login == LoginHash)
        {
            return stored;
        }

        return await LogInAsync(cancellation);
    }

    // The source's own headers go only to the source's own server.
    private Credentials BearerCredentials(FetchTarget server, string? token)
    {
        var configured = Credentials.Of(poll.Settings);
        if (configured.AreSentTo(server.Address))
        {
            return configured with { Authorization = (_, _) => token is null ? null : $"Bearer {token}" };
        }

        return new Credentials(server.Address, (_, _) => $"Bearer {token}", new Dictionary<string, string>());
    }

    private async Task<FetchResponse> SendAsync(FetchRequest request, CancellationToken cancellation)
    {
        var response = await poll.Web.SendAsync(request, cancellation);
        if (!response.IsSuccess)
        {
            var code = ApiReplies.Parse(response.Body)?.Text("error");
            throw poll.CreateRefusalError(request, response, needsLogin: IsTokenError(code));
        }

        return response;
    }

    private Task<Session> LogInAsync(CancellationToken cancellation)
    {
        var login = new { identifier = poll.Settings.Username?.TrimStart('@'), password = poll.Settings.Password };
        var json = JsonSerializer.Serialize(login);
        return OpenSessionAsync(
            "createSession",
            previous: null,
            () => new StringContent(json, new MediaTypeHeaderValue("application/json")),
            cancellation
        );
    }

    private async Task<Session> RefreshAsync(Session previous, CancellationToken cancellation)
    {
        try
        {
            return await OpenSessionAsync("refreshSession", previous, () => new ByteArrayContent([]), cancellation);
        }
        catch (SourceException error) when (error.NeedsLogin)
        {
            return await LogInAsync(cancellation);
        }
    }

    private async Task<Session> OpenSessionAsync(
        string method,
        Session? previous,
        Func<HttpContent> body,
        CancellationToken cancellation
    )
    {
        var home = poll.Settings.HomeTarget;
        var target = home.At($"xrpc/com.atproto.server.{method}");
        var request = new FetchRequest(target, BearerCredentials(home, previous?.Refresh)) { Body = body };
        var session = ReadSession(await SendAsync(request, cancellation), previous);

        // The session is stored at once, as the refresh token that was used will soon stop working.
        poll.WriteCursor(CursorSlots.Session, session);
        await poll.StoreAsync(Listing.Empty, cancellation);
        return session;
    }

    private Session ReadSession(FetchResponse response, Session? previous)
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
        var home = poll.Settings.HomeTarget;
        var server = previous?.Server ?? home;
        var pds = FindAccountServer(reply);
        if (pds is not null && (pds.Scheme == Uri.UriSchemeHttps || pds.Scheme == home.Address.Scheme))
        {
            server = response.TargetFor(pds);
        }

        return new Session(LoginHash, reply.Text("did"), accessToken, refreshToken, server);
    }

    /// <summary>A login's tokens, as they are stored in the cursor.</summary>
    /// <param name="Login">A hash of the handle and password that opened the session.</param>
    private sealed record Session(string Login, string? Did, string Access, string Refresh, FetchTarget Server);
}
