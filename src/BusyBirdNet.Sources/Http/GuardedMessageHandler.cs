using System.Net;
using System.Net.Http.Headers;

namespace BusyBirdNet.Sources.Http;

/// <summary>
/// Lets a library that takes an <see cref="HttpClient"/> post to an address from outside, under the outbound guard and
/// its limits. No redirect is followed, and a response has only its status and the wait that it asks for. A request
/// that gets no response throws a <see cref="SourceException"/>.
/// </summary>
public sealed class GuardedMessageHandler : HttpMessageHandler
{
    private readonly Fetcher fetcher;

    internal GuardedMessageHandler(Fetcher fetcher) => this.fetcher = fetcher;

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        var address = request.RequestUri!;
        var headers = request.Headers.NonValidated.ToDictionary(
            header => header.Key,
            header => header.Value.ToString()
        );
        var credentials = new Credentials(address, (_, _) => null, headers);
        var guarded = new FetchRequest(new FetchTarget(address, MayBePrivate: false), credentials)
        {
            Method = request.Method,
            Body = await BufferAsync(request.Content, cancellationToken),

            // As with a send, it does not queue behind the polls.
            IsForAccount = true,
        };

        var response = await fetcher.SendAsync(guarded, cancellationToken);
        var message = new HttpResponseMessage((HttpStatusCode)response.Status);
        message.Headers.RetryAfter = new RetryConditionHeaderValue(
            RateLimitHeaders.ReadWait(response, response.ReceivedAt)
        );
        return message;
    }

    /// <summary>A buffered body is sent with its length, which some servers insist on.</summary>
    private static async Task<Func<HttpContent>?> BufferAsync(HttpContent? content, CancellationToken cancellation)
    {
        if (content is null)
        {
            return null;
        }

        var bytes = await content.ReadAsByteArrayAsync(cancellation);
        return () =>
        {
            var copy = new ByteArrayContent(bytes);
            foreach (var (name, values) in content.Headers)
            {
                copy.Headers.TryAddWithoutValidation(name, values);
            }

            return copy;
        };
    }
}
