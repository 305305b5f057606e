using System.Text.Json;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Makes the requests of one action, and keeps track of whether the network may have carried it out.</summary>
internal sealed class SendContext(Account account, Poll poll, CancellationToken cancellation)
{
    public Account Account => account;

    public SourceSettings Settings => account.Settings;

    public Poll Poll => poll;

    public CancellationToken Cancellation => cancellation;

    public DateTimeOffset Now => poll.Clock.GetUtcNow();

    /// <summary>A request that changes something has left, and the server has not refused it.</summary>
    public bool MayHaveArrived { get; private set; }

    public StatusOrigin Origin => poll.Origin(account.Host, null);

    /// <summary>Builds the status of a reply that should hold exactly one.</summary>
    public JsonElement BuildOnlyStatus(IEnumerable<ListedStatus> listed) =>
        listed.FirstOrDefault(status => status.State == ListedState.Present)?.Build()
        ?? throw new SourceException($"{account.Host} answered without the post.");

    /// <summary>A request to this path on the account's server, with the account's credentials.</summary>
    public FetchRequest CreateRequest(string path, params IEnumerable<(string Name, string? Value)> query) =>
        new(Settings.HomeTarget.At(path, query), Credentials.Of(Settings));

    /// <summary>Sends a request that changes nothing, and throws unless the response is a success.</summary>
    /// <param name="interpret">Corrects the status, for a network that puts the real one in the body.</param>
    public Task<FetchResponse> ReadAsync(FetchRequest request, Func<FetchResponse, FetchResponse>? interpret = null) =>
        SendExpectingSuccessAsync(request, interpret);

    /// <summary>Reads JSON that a server need not offer. The result is undefined if the server does not.</summary>
    public async Task<JsonElement> ReadIfOfferedAsync(FetchRequest request)
    {
        var response = await poll.Web.SendAsync(request, cancellation);
        if (response.Status is 429 or >= 500)
        {
            throw SendErrors.Of(Settings, request, response);
        }

        return response.IsSuccess ? ApiReplies.Parse(response.Body) ?? default : default;
    }

    /// <summary>
    /// Sends a request that changes something, once: no redirect is followed, and the HTTP client cannot repeat it.
    /// </summary>
    public async Task<FetchResponse> WriteAsync(
        HttpMethod method,
        FetchRequest request,
        Payload? payload = null,
        Func<FetchResponse, FetchResponse>? interpret = null
    )
    {
        request = ToWrite(method, request, payload, onLeaving: () => MayHaveArrived = true);
        try
        {
            return await SendExpectingSuccessAsync(request, interpret);
        }
        catch (SourceException error) when (ProvesNothingWasDone(error.Status))
        {
            MayHaveArrived = false;
            throw;
        }
    }

    /// <summary>Sends what a post needs first, such as a picture. Whatever becomes of it, no post has left.</summary>
    public Task<FetchResponse> UploadAsync(FetchRequest request, Payload payload) =>
        SendExpectingSuccessAsync(ToWrite(HttpMethod.Post, request, payload, onLeaving: null), interpret: null);

    /// <summary>Sends a script's own request once, and returns the response whatever its status.</summary>
    public Task<FetchResponse> CallAsync(HttpMethod method, FetchRequest request, Payload payload) =>
        poll.Web.SendAsync(
            method == HttpMethod.Get ? request : ToWrite(method, request, payload, onLeaving: null),
            cancellation
        );

    // On a connection that the server had just closed, nobody could tell whether the request had arrived.
    private static FetchRequest ToWrite(HttpMethod method, FetchRequest request, Payload? payload, Action? onLeaving)
    {
        var wasWritten = false;
        void BeforeWrite()
        {
            if (wasWritten)
            {
                throw new IOException("The request has been sent before.");
            }

            onLeaving?.Invoke();
            wasWritten = true;
        }

        return request with
        {
            Method = method,
            Body = () => (payload ?? Payload.None).ToContent(BeforeWrite),
            NeedsNewConnection = true,
        };
    }

    private static bool ProvesNothingWasDone(int? status) =>
        status switch
        {
            // 302 and 303 are left out, as they also lead to the result of a request that worked.
            301 or 307 or 308 => true,

            // These may come from a proxy that has passed the request on.
            408 or 499 => false,
            _ => status is >= 400 and < 500,
        };

    private async Task<FetchResponse> SendExpectingSuccessAsync(
        FetchRequest request,
        Func<FetchResponse, FetchResponse>? interpret
    )
    {
        var response = await poll.Web.SendAsync(request, cancellation);
        response = interpret?.Invoke(response) ?? response;
        if (!response.IsSuccess)
        {
            throw SendErrors.Of(Settings, request, response);
        }

        return response;
    }
}
