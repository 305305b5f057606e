using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>Calls a network's JSON API during a poll, and turns its refusals into errors.</summary>
internal static class ApiReplies
{
    private const int MaxQuoteLength = 200;

    /// <summary>Sends a GET with the source's credentials, and parses the reply.</summary>
    public static async Task<JsonElement> GetJsonAsync(
        this Poll poll,
        FetchTarget target,
        CancellationToken cancellation
    )
    {
        var request = new FetchRequest(target, Credentials.Of(poll.Settings));
        var response = await poll.SendExpectingSuccessAsync(request, cancellation);
        return response.Json();
    }

    /// <summary>Sends a request, and throws unless the response is a success.</summary>
    /// <param name="follow">Reads the body of a success that does not end.</param>
    public static async Task<FetchResponse> SendExpectingSuccessAsync(
        this Poll poll,
        FetchRequest request,
        CancellationToken cancellation,
        Func<Stream, Task>? follow = null
    )
    {
        var response = await poll.Web.SendAsync(request, cancellation, follow);
        if (!response.IsSuccess)
        {
            throw poll.CreateRefusalError(request, response);
        }

        return response;
    }

    public static JsonElement Json(this FetchResponse response)
    {
        if (Parse(response.Body, response.JsonDepth) is { } json)
        {
            return json;
        }

        var site = FetchErrors.Site(response.Address);
        throw new SourceException(
            $"The answer from {site} is not JSON, or is cut off; check the source's type and address."
        );
    }

    /// <summary>Returns null if the bytes are not JSON. Invalid UTF-8 spoils only its own character.</summary>
    public static JsonElement? Parse(ReadOnlySpan<byte> bytes, int maxDepth = JsonText.MaxDepth) =>
        FetchedJson.ParseOrNull(Encoding.UTF8.GetString(bytes), maxDepth);

    /// <summary>The error for a refused request, with the server's explanation if it gave one.</summary>
    /// <param name="needsLogin">The response means that a login is needed, whatever its status.</param>
    public static SourceException CreateRefusalError(
        this Poll poll,
        FetchRequest request,
        FetchResponse response,
        bool needsLogin = false
    )
    {
        var statusError = FetchErrors.FromStatus(request, response);
        var reply = Parse(response.Body) ?? default;
        var quote = ServerErrorText.Quote(ServerErrorText.Find(reply), poll.Settings, MaxQuoteLength);
        var message =
            needsLogin && !statusError.NeedsLogin
                ? $"{FetchErrors.Site(response.Address)} wants a login, or a new one."
                : statusError.Message;
        return new SourceException(message + quote)
        {
            NeedsLogin = needsLogin || statusError.NeedsLogin,
            Status = response.Status,
            Code = reply.Text("error"),
        };
    }

    /// <summary>The items of what should be a list of posts.</summary>
    public static IReadOnlyList<JsonElement> Posts(this JsonElement list, string network)
    {
        if (list.ValueKind != JsonValueKind.Array)
        {
            throw new SourceException(
                $"The answer is not a list of {network} posts; check the source's type and address."
            );
        }

        return [.. list.EnumerateArray()];
    }
}
