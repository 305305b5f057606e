using System.Text.Json;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The requests of one action, and whether the network may have carried it out.</summary>
internal sealed class SendContext(Account account, Poll poll, CancellationToken cancellation)
{
    public Account Account => account;

    public SourceSettings Settings => account.Settings;

    public Poll Poll => poll;

    public CancellationToken Cancellation => cancellation;

    public DateTimeOffset Now => poll.Clock.GetUtcNow();

    /// <summary>A request that changes something has left, and the server has not said no to it.</summary>
    public bool MayHaveArrived { get; private set; }

    public StatusOrigin Origin => poll.Origin(account.Host, null);

    /// <summary>The one status of a reply that should hold one.</summary>
    public JsonElement Only(IEnumerable<ListedStatus> listed) =>
        listed.FirstOrDefault(status => status.State == ListedState.Present)?.Build()
        ?? throw new SourceException($"{account.Host} answered without the post.");

    public FetchRequest To(string path, params IEnumerable<(string Name, string? Value)> query) =>
        new(Settings.Home.At(path, query), Credentials.Of(Settings));

    /// <param name="interpret">Finds the status of a network that puts it into the body.</param>
    public async Task<FetchResponse> ReadAsync(
        FetchRequest request,
        Func<FetchResponse, FetchResponse>? interpret = null
    ) => Accepted(request, await poll.Web.SendAsync(request, cancellation), interpret);

    /// <summary>What a server need not offer: nothing, if it says that it does not.</summary>
    public async Task<JsonElement> ReadIfOfferedAsync(FetchRequest request) =>
        await poll.Web.SendAsync(request, cancellation) switch
        {
            { IsSuccess: true } answer => ApiReplies.Parse(answer.Body) ?? default,
            { Status: 429 or >= 500 } answer => throw SendErrors.Of(Settings, request, answer),
            _ => default,
        };

    /// <summary>Sends a request that changes something, once: no redirect is followed, and the client cannot repeat it.</summary>
    public async Task<FetchResponse> WriteAsync(
        HttpMethod method,
        FetchRequest request,
        Payload? payload = null,
        Func<FetchResponse, FetchResponse>? interpret = null
    )
    {
        var sent = false;
        void Leave()
        {
            MayHaveArrived = sent ? throw new IOException("The request has been sent before.") : true;
            sent = true;
        }

        request = request with { Method = method, Body = () => (payload ?? Payload.None).ToContent(Leave) };
        try
        {
            return Accepted(request, await poll.Web.SendAsync(request, cancellation), interpret);
        }
        // 302 and 303 also lead to the result of a request that worked, and 408 comes from proxies as well.
        catch (SourceException fault)
            when (fault.Status is 301 or 307 or 308 or (>= 400 and < 500 and not (408 or 499)))
        {
            MayHaveArrived = false;
            throw;
        }
    }

    private FetchResponse Accepted(
        FetchRequest request,
        FetchResponse answer,
        Func<FetchResponse, FetchResponse>? interpret
    ) =>
        (interpret?.Invoke(answer) ?? answer) is var meant && meant.IsSuccess
            ? meant
            : throw SendErrors.Of(Settings, request, meant);
}
