using System.Net.Http.Headers;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Calls XRPC methods. Logins are rationed, so a session is stored, and refreshed for as long as that works.</summary>
internal sealed class BlueskyClient(Poll poll)
{
    private const string Slot = CursorSlots.Session;

    private string Login => ShortHash.Of(poll.Settings.Username, poll.Settings.Password);

    public Task<JsonElement> GetAsync(
        string method,
        (string Name, string? Value)[] query,
        CancellationToken cancellation
    ) => CallAsync(method, query, async request => (await SendAsync(request, cancellation)).Json(), cancellation);

    /// <param name="send">Runs a second time only if the server has turned the first away for its token.</param>
    public async Task<T> CallAsync<T>(
        string method,
        (string Name, string? Value)[] query,
        Func<FetchRequest, Task<T>> send,
        CancellationToken cancellation
    )
    {
        if (!poll.Settings.HasLogin)
        {
            return await send(
                new FetchRequest(poll.Settings.Home.At($"xrpc/{method}", query), Credentials.Of(poll.Settings))
            );
        }

        FetchRequest With(Session session) =>
            new(session.Server.At($"xrpc/{method}", query), Bearer(session.Server, session.Access));

        var known = await SessionAsync(cancellation);
        try
        {
            return await send(With(known));
        }
        catch (SourceException fault)
            when (fault.NeedsLogin || fault is { Status: 400, Code: "ExpiredToken" or "InvalidToken" })
        {
            return await send(With(await RefreshAsync(known, cancellation)));
        }
    }

    public async Task<string?> DidAsync(CancellationToken cancellation) => (await SessionAsync(cancellation)).Did;

    private async Task<Session> SessionAsync(CancellationToken cancellation) =>
        poll.Recall<Session>(Slot) is { } stored && stored.Login == Login ? stored : await LogInAsync(cancellation);

    private Credentials Bearer(FetchTarget server, string? token) =>
        Credentials.Of(poll.Settings) is var own && own.Reach(server.Address)
            ? own with
            {
                Authorization = (_, _) => token is null ? null : $"Bearer {token}",
            }
            : new Credentials(server.Address, (_, _) => $"Bearer {token}", new Dictionary<string, string>());

    private async Task<FetchResponse> SendAsync(FetchRequest request, CancellationToken cancellation)
    {
        var answer = await poll.Web.SendAsync(request, cancellation);
        return answer.IsSuccess
            ? answer
            : throw poll.Refusal(
                request,
                answer,
                needsLogin: ApiReplies.Parse(answer.Body)?.Text("error") is "ExpiredToken" or "InvalidToken"
            );
    }

    private Task<Session> LogInAsync(CancellationToken cancellation)
    {
        var body = JsonSerializer.Serialize(
            new { identifier = poll.Settings.Username?.TrimStart('@'), password = poll.Settings.Password }
        );
        return OpenAsync(
            "createSession",
            null,
            () => new StringContent(body, new MediaTypeHeaderValue("application/json")),
            cancellation
        );
    }

    private async Task<Session> RefreshAsync(Session old, CancellationToken cancellation)
    {
        try
        {
            return await OpenAsync("refreshSession", old, () => new ByteArrayContent([]), cancellation);
        }
        catch (SourceException fault) when (fault.NeedsLogin)
        {
            return await LogInAsync(cancellation);
        }
    }

    private async Task<Session> OpenAsync(
        string method,
        Session? old,
        Func<HttpContent> body,
        CancellationToken cancellation
    )
    {
        var home = poll.Settings.Home;
        var answer = await SendAsync(
            new FetchRequest(home.At($"xrpc/com.atproto.server.{method}"), Bearer(home, old?.Refresh)) { Body = body },
            cancellation
        );
        var reply = answer.Json();
        if (
            reply.Text("accessJwt") is not { } access
            || reply.Text("refreshJwt") is not { } refresh
            || !SourceSettings.IsHeaderValue(access + refresh)
        )
        {
            throw new SourceException(
                $"{FetchErrors.Site(answer.Address)} answered the login without a session; check that it is a Bluesky server."
            );
        }

        // The account's own server gets the tokens, unless they would travel less safely than the password did.
        var named = reply
            .Field("didDoc")
            .Items("service")
            .FirstOrDefault(service => service.Text("id")?.EndsWith("#atproto_pds", StringComparison.Ordinal) == true)
            .Address("serviceEndpoint");
        var server =
            named is not null && (named.Scheme == Uri.UriSchemeHttps || named.Scheme == home.Address.Scheme)
                ? answer.LeadTo(named)
                : old?.Server ?? home;
        var session = new Session(Login, reply.Text("did"), access, refresh, server);

        // At once, as the refresh token that was used will soon stop working.
        poll.Remember(Slot, session);
        await poll.StoreAsync(Listing.Empty, cancellation);
        return session;
    }

    /// <param name="Login">Stands for the handle and password that opened it.</param>
    private sealed record Session(string Login, string? Did, string Access, string Refresh, FetchTarget Server);
}
