using BusyBirdNet.Core.Html;
using ZstdSharp;

namespace BusyBirdNet.Sources.Http;

/// <summary>The one HTTP client of all sources. It follows redirects, applies limits and explains failures.</summary>
internal sealed class Fetcher(
    OutboundSettings settings,
    Core.Limits limits,
    GuardedHttpClient client,
    RequestSlots slots,
    TimeProvider clock
)
{
    private const int MaxRedirects = 10;

    private readonly HostPacing pacing = new(clock);

    public OutboundSettings Settings => settings;

    public int JsonDepth => limits.JsonDepth;

    /// <summary>Returns the response at the end of the redirects, whatever its status.</summary>
    /// <param name="follow">Reads the body of a success in the fetcher's place, with no time limit or slot.</param>
    public Task<FetchResponse> SendAsync(
        FetchRequest request,
        CancellationToken cancellation,
        Func<Stream, Task>? follow = null
    ) => StreamAsync(request, follow is null ? null : (_, body) => follow(body), cancellation);

    /// <summary>As <see cref="SendAsync"/>, for a reader of the body that needs the headers first.</summary>
    public async Task<FetchResponse> StreamAsync(
        FetchRequest request,
        Func<FetchResponse, Stream, Task>? follow,
        CancellationToken cancellation
    )
    {
        var allPermanent = true;
        FetchTarget? movedTo = null;
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            var response = await SendInTurnAsync(request, follow, cancellation);
            var isRedirect = response.Status is 301 or 302 or 303 or 307 or 308;
            var changesSomething = request.Method is not null;
            if (!isRedirect || changesSomething)
            {
                return response with { MovedTo = movedTo, JsonDepth = JsonDepth };
            }

            request = request with { Target = ReadRedirectTarget(request, response) };

            // A step that sets a cookie cannot be skipped next time, as what follows may need the cookie.
            allPermanent &= response.Status is 301 or 308 && response.Header("Set-Cookie") is null;
            if (allPermanent)
            {
                movedTo = request.Target;
            }
        }

        var site = FetchErrors.Site(request.Target.Address);
        throw new SourceException($"{site} redirects more than {MaxRedirects} times, probably in a circle.");
    }

    /// <summary>Only for the address of a source in the configuration file.</summary>
    public async Task<FetchResponse> ReadFileAsync(Uri file, CancellationToken cancellation)
    {
        try
        {
            const FileShare LetOthersWrite = FileShare.ReadWrite | FileShare.Delete;
            var stream = new FileStream(file.LocalPath, FileMode.Open, FileAccess.Read, LetOthersWrite);
            var body = await BodyReader.ReadDocumentAsync(file, stream, contentEncoding: null, settings, cancellation);
            var from = new FetchTarget(file, MayBePrivate: true);
            return new FetchResponse(from, 200, body, new Dictionary<string, string>()) { JsonDepth = JsonDepth };
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            var isMissing = exception is FileNotFoundException or DirectoryNotFoundException;
            var problem = isMissing ? "does not exist" : "could not be read";
            throw new SourceException($"The file {FetchErrors.Site(file)} {problem}.");
        }
    }

    private static FetchTarget ReadRedirectTarget(FetchRequest request, FetchResponse response)
    {
        var site = FetchErrors.Site(response.Address);
        var location = HostNames.Unescape(response.Header("Location") ?? "");
        if (Links.Resolve(location, response.Address) is not { } next)
        {
            throw new SourceException($"{site} redirects to something that is not an http or https address.");
        }

        if (request.Body is not null && !request.Credentials.AreSentTo(next))
        {
            throw new SourceException(
                $"{site} redirects to {FetchErrors.Site(next)}, where the source's login is not sent; "
                    + "put that server in the source's address if it is right."
            );
        }

        return response.TargetFor(next);
    }

    private static Dictionary<string, string> ReadHeaders(HttpResponseMessage message)
    {
        var headers = message.Headers.NonValidated.Concat(message.Content.Headers.NonValidated);
        return headers
            .DistinctBy(header => header.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(header => header.Key, header => header.Value.ToString(), StringComparer.OrdinalIgnoreCase);
    }

    private static bool IsTransportError(Exception exception)
    {
        // The Brotli decoder reports damaged data as an invalid operation.
        var isBadData =
            exception is InvalidDataException or InvalidOperationException or ZstdException or UriFormatException;
        return isBadData || exception is OperationCanceledException or HttpRequestException or IOException;
    }

    private static async Task FollowAsync(
        Exchange exchange,
        Func<FetchResponse, Stream, Task> follow,
        CancellationToken cancellation
    )
    {
        var body = await exchange.Message.Content.ReadAsStreamAsync(cancellation);
        try
        {
            body = ContentDecoder.DecodeStream(body, exchange.Response.Header("Content-Encoding"));
        }
        catch (NotSupportedException unknown)
        {
            throw FetchErrors.UnknownEncoding(exchange.Response.Address, unknown.Message);
        }

        await using (body)
        {
            await follow(exchange.Response, body);
        }
    }

    private static SourceException Explain(FetchRequest request, Exception exception) =>
        exception.InnerException switch
        {
            // The HTTP client wraps the refusals to connect to a private address and to trust a certificate.
            SourceException refusal => refusal,
            UntrustedCertificateException cause => FetchErrors.UntrustedCertificate(request, cause),
            _ => FetchErrors.FromException(request.Target.Address, exception),
        };

    private async Task<FetchResponse> SendInTurnAsync(
        FetchRequest request,
        Func<FetchResponse, Stream, Task>? follow,
        CancellationToken cancellation
    )
    {
        try
        {
            var exchange = await ExchangeInTurnAsync(request, isFollowed: follow is not null, cancellation);
            using var message = exchange.Message;
            if (follow is not null && exchange.Response.IsSuccess)
            {
                await FollowAsync(exchange, follow, cancellation);
            }

            return exchange.Response;
        }
        catch (Exception exception) when (IsTransportError(exception))
        {
            cancellation.ThrowIfCancellationRequested();
            throw Explain(request, exception);
        }
    }

    /// <summary>Waits for the host's pace without a slot, so that a send never queues behind that wait.</summary>
    private async Task<Exchange> ExchangeInTurnAsync(
        FetchRequest request,
        bool isFollowed,
        CancellationToken cancellation
    )
    {
        async Task<Exchange?> ExchangeUnlessLapsedAsync(TimeSpan turn)
        {
            if (pacing.HasLapsed(request, turn))
            {
                return null;
            }

            var exchange = await ExchangeOrRetryAsync(request, isFollowed, cancellation);
            pacing.Record(request, turn, exchange.Response);
            return exchange;
        }

        Exchange? completed = null;
        while (completed is null)
        {
            var turn = await pacing.WaitForTurnAsync(request, cancellation);
            var isPoll = !request.IsForAccount;
            completed = await slots.RunAsync(
                request.Target.Server,
                isPoll,
                () => ExchangeUnlessLapsedAsync(turn),
                cancellation
            );
        }

        return completed;
    }

    private async Task<Exchange> ExchangeOrRetryAsync(
        FetchRequest request,
        bool isFollowed,
        CancellationToken cancellation
    )
    {
        try
        {
            return await ExchangeAsync(request, isFollowed, cancellation);
        }
        catch (Exception exception) when (request.IsRead && FetchErrors.IsCutOff(exception))
        {
            // A server may close a connection just as it is used again.
            return await ExchangeAsync(request with { NeedsNewConnection = true }, isFollowed, cancellation);
        }
    }

    /// <summary>The time limit runs only here, and not while the request waits for its turn or a slot.</summary>
    private async Task<Exchange> ExchangeAsync(FetchRequest request, bool isFollowed, CancellationToken cancellation)
    {
        using var deadline = new CancellationTokenSource(settings.Timeout, clock);
        using var linked = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        try
        {
            var (message, isPrivate) = await client.SendAsync(request, linked.Token);
            var from = new FetchTarget(request.Target.Address, isPrivate);
            request.Cookies?.Keep(from.Address, message);
            return new Exchange(message, await ReadResponseAsync(from, message, isFollowed, linked.Token));
        }
        catch (Exception exception) when (deadline.IsCancellationRequested && IsTransportError(exception))
        {
            cancellation.ThrowIfCancellationRequested();
            throw FetchErrors.TimedOut(request.Target.Address, settings);
        }
    }

    private async Task<FetchResponse> ReadResponseAsync(
        FetchTarget from,
        HttpResponseMessage message,
        bool isFollowed,
        CancellationToken cancellation
    )
    {
        var headers = ReadHeaders(message);
        var encoding = headers.GetValueOrDefault("Content-Encoding");
        byte[] body = [];
        if (!message.IsSuccessStatusCode)
        {
            body = await BodyReader.ReadErrorAsync(message.Content, encoding, cancellation);
        }
        else if (!isFollowed)
        {
            var stream = await message.Content.ReadAsStreamAsync(cancellation);
            body = await BodyReader.ReadDocumentAsync(from.Address, stream, encoding, settings, cancellation);
        }

        return new FetchResponse(from, (int)message.StatusCode, body, headers) { ReceivedAt = clock.GetUtcNow() };
    }

    /// <param name="Message">Still open if its body is to be followed.</param>
    private sealed record Exchange(HttpResponseMessage Message, FetchResponse Response);
}
