using System.Text.Json;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Calls XRPC methods, with the account's session if the source has a login.</summary>
internal sealed class BlueskyClient(Poll poll, BlueskyHosts? hosts = null)
{
    private const string LabelersHeader = "atproto-accept-labelers";

    private readonly BlueskySessions sessions = new(poll, hosts ?? BlueskyHosts.Default);

    /// <summary>Whose labels the answers should have. Null leaves that to the server.</summary>
    public string? Labelers { get; set; }

    public bool HasLogin => poll.Settings.HasLogin;

    public Task<JsonElement> GetAsync(
        string method,
        (string Name, string? Value)[] query,
        CancellationToken cancellation
    ) =>
        CallAsync(
            method,
            query,
            async request => (await sessions.SendAsync(request, cancellation)).Json(),
            cancellation
        );

    /// <param name="send">Runs a second time only if the server has refused the first request's token.</param>
    public async Task<T> CallAsync<T>(
        string method,
        (string Name, string? Value)[] query,
        Func<FetchRequest, Task<T>> send,
        CancellationToken cancellation
    )
    {
        var path = $"xrpc/{method}";
        if (!HasLogin)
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
        catch (SourceException error) when (error.NeedsLogin || BlueskySessions.RefusesToken(error.Status, error.Code))
        {
            var refreshed = await sessions.RefreshAsync(current, cancellation);
            return await send(CreateRequest(refreshed));
        }

        FetchRequest CreateRequest(Session session) =>
            new(session.Server.At(path, query), WithLabelers(sessions.Bearer(session.Server, session.Access)));
    }

    public Task<Session> GetSessionAsync(CancellationToken cancellation) => sessions.GetAsync(cancellation);

    private Credentials WithLabelers(Credentials credentials)
    {
        if (Labelers is null)
        {
            return credentials;
        }

        var headers = new Dictionary<string, string>(credentials.Headers);
        headers.TryAdd(LabelersHeader, Labelers);
        return credentials with { Headers = headers };
    }
}
