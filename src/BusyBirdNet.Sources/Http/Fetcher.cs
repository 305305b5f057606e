using BusyBirdNet.Core.Html;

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

    public OutboundSettings Settings => settings;

    public int JsonDepth => limits.JsonDepth;

    /// <summary>Returns the response at the end of the redirects, whatever its status.</summary>
    /// <param name="follow">Reads the body of a success in the fetcher's place, with no time limit or slot.</param>
    public async Task<FetchResponse> SendAsync(
        FetchRequest request,
        CancellationToken cancellation,
        Func<Stream, Task>? follow = null
    )
    {
        var allPermanent = true;
        FetchTarget? movedTo = null;
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            var response = await SendOnceAsync(request, follow, cancellation);
            var isRedirect = response.Status is 301 or 302 or 303 or 307 or 308;
            var changesSomething = request.Method is not null;
            if (!isRedirect || changesSomething)
            {
                return response with { MovedTo = movedTo, JsonDepth = JsonDepth };
            }

            request = request with { Target = ReadRedirectTarget(request, response) };
            allPermanent &= response.Status is 301 or 308;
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
            var body = await BodyReader.ReadDocumentAsync(file, stream, settings, cancellation);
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
        if (Links.Resolve(response.Header("Location"), response.Address) is not { } next)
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
        var isBadData = exception is InvalidDataException or InvalidOperationException or UriFormatException;
        return isBadData || exception is OperationCanceledException or HttpRequestException or IOException;
    }

    private async Task<FetchResponse> SendOnceAsync(
        FetchRequest request,
        Func<Stream, Task>? follow,
        CancellationToken cancellation
    )
    {
        var address = request.Target.Address;
        using var deadline = new CancellationTokenSource(Timeout.InfiniteTimeSpan, clock);
        using var linked = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        HttpResponseMessage? message = null;

        // The time limit runs only here, and not while the request waits for a slot.
        async Task<FetchResponse> SendAndReadAsync()
        {
            deadline.CancelAfter(settings.Timeout);
            var received = await client.SendAsync(request.Target, request.ToMessage, linked.Token);
            message = received.Response;
            var headers = ReadHeaders(message);
            var body = await ReadBodyAsync(address, message, isFollowed: follow is not null, linked.Token);
            deadline.CancelAfter(Timeout.InfiniteTimeSpan);
            return new FetchResponse(
                new FetchTarget(address, received.IsPrivate),
                (int)message.StatusCode,
                body,
                headers
            );
        }

        try
        {
            var response = await slots.RunAsync(address, isPoll: !request.IsForAccount, SendAndReadAsync, cancellation);
            if (follow is not null && response.IsSuccess)
            {
                await follow(await message!.Content.ReadAsStreamAsync(cancellation));
            }

            return response;
        }
        catch (Exception exception) when (IsTransportError(exception))
        {
            cancellation.ThrowIfCancellationRequested();
            throw Explain(address, exception, timedOut: deadline.IsCancellationRequested);
        }
        finally
        {
            message?.Dispose();
        }
    }

    private async Task<byte[]> ReadBodyAsync(
        Uri address,
        HttpResponseMessage message,
        bool isFollowed,
        CancellationToken cancellation
    )
    {
        if (!message.IsSuccessStatusCode)
        {
            return await BodyReader.ReadErrorAsync(message.Content, cancellation);
        }

        if (isFollowed)
        {
            return [];
        }

        var stream = await message.Content.ReadAsStreamAsync(cancellation);
        return await BodyReader.ReadDocumentAsync(address, stream, settings, cancellation);
    }

    private SourceException Explain(Uri address, Exception exception, bool timedOut)
    {
        // The HTTP client wraps the refusal to connect to a private address.
        if (exception.InnerException is SourceException refusal)
        {
            return refusal;
        }

        return timedOut ? FetchErrors.TimedOut(address, settings) : FetchErrors.FromException(address, exception);
    }
}
