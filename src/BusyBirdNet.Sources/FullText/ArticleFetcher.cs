using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Sources.Articles;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.FullText;

/// <summary>A page's sanitised article, or else why there is none.</summary>
/// <param name="RetryAfter">Set if the failure may pass: the wait that the site asked for, or zero.</param>
internal sealed record FetchedArticle(Article? Article, string? Error = null, TimeSpan? RetryAfter = null);

/// <summary>Fetches a page as a third party's address, and takes its article out.</summary>
internal sealed class ArticleFetcher(Fetcher fetcher, TimeProvider clock) : IDisposable
{
    private const string Accept = "text/html, application/xhtml+xml, */*;q=0.1";
    private const int MaxPageMiB = 8;

    // With its text and the summary, this keeps a status within the store's default limit in any script.
    private const int MaxArticleLength = 500_000;

    // A parsed page takes many times its size, so only one is held at a time.
    private readonly SemaphoreSlim parseLock = new(1);

    /// <param name="source">The source that brought the item, if it still exists.</param>
    public async Task<FetchedArticle> FetchAsync(
        Uri page,
        string? title,
        SourceSettings? source,
        CancellationToken cancellation
    )
    {
        var request = RequestFor(page, source);
        FetchResponse response;
        try
        {
            response = await fetcher.SendAsync(request, cancellation);
        }
        catch (SourceException error)
        {
            return new FetchedArticle(null, error.Message, error.MayPass ? TimeSpan.Zero : null);
        }

        if (!response.IsSuccess)
        {
            return ExplainRefusal(request, response);
        }

        var hints = new ArticleHints(response.Address, title)
        {
            Keep = source?.FullTextKeep,
            Remove = source?.FullTextRemove,
        };
        await parseLock.WaitAsync(cancellation);
        try
        {
            return new FetchedArticle(await Task.Run(() => Read(page, response, hints), cancellation));
        }
        catch (Exception error) when (error is SourceException or RefusedException)
        {
            return new FetchedArticle(null, error.Message);
        }
        finally
        {
            parseLock.Release();
        }
    }

    public void Dispose() => parseLock.Dispose();

    /// <summary>Only a page on a feed's own host shares the feed's trust and, at the same origin, its login.</summary>
    private static FetchRequest RequestFor(Uri page, SourceSettings? source)
    {
        var feed = source is { IsLocalFile: false, Kind.HasFullText: true } ? source : null;
        var isOnOwnHost = feed is not null && HostNames.AreSame(feed.Address, page);
        var target = new FetchTarget(page, MayBePrivate: isOnOwnHost && !feed!.IsFromThirdParty);
        var credentials = Credentials.Of(feed ?? new SourceSettings { Url = page.GetLeftPart(UriPartial.Authority) });
        return new FetchRequest(target, credentials)
        {
            Accept = Accept,
            Cookies = new CookieJar(),
            Source = feed,
        };
    }

    private static Article Read(Uri requested, FetchResponse response, ArticleHints hints)
    {
        if (IsFrontPage(response.Address) && !IsFrontPage(requested))
        {
            throw new SourceException("The link leads to the site's front page, and no longer to an article.");
        }

        using var page = WebPage.Parse(Decode(response));
        var markup = new ArticleExtractor(page, hints).Extract();
        var options = new HtmlOptions(WebPage.BaseAddress(page, response.Address)) { MaxLength = MaxArticleLength };
        return SafeHtml.ReadWith(markup, options);
    }

    private static bool IsFrontPage(Uri address) => address.PathAndQuery == "/";

    private static string Decode(FetchResponse response)
    {
        var type = response.Header("Content-Type") ?? "html";
        if (!type.Contains("html", StringComparison.OrdinalIgnoreCase) || IsBinary(response.Body))
        {
            throw new SourceException("The link leads to a file, not to a web page.");
        }

        if (response.Body.Length > MaxPageMiB << 20)
        {
            throw new SourceException($"The page is larger than the limit of {MaxPageMiB} MiB.");
        }

        return Charsets.Decode(response.Body, response.Charset);
    }

    /// <summary>A text has zeros at its start only in UTF-16, which pages announce with a byte order mark.</summary>
    private static bool IsBinary(ReadOnlySpan<byte> body)
    {
        const int SampleBytes = 512;

        var isUtf16 = body.StartsWith(Encoding.Unicode.Preamble) || body.StartsWith(Encoding.BigEndianUnicode.Preamble);
        return body.StartsWith("%PDF-"u8) || (!isUtf16 && body[..Math.Min(body.Length, SampleBytes)].Contains((byte)0));
    }

    private FetchedArticle ExplainRefusal(FetchRequest request, FetchResponse response)
    {
        var site = FetchErrors.Site(response.Address);
        if (response.IsRateLimited)
        {
            var wait = RateLimitHeaders.ReadWait(response, clock.GetUtcNow());
            return new FetchedArticle(null, $"{site} answered {response.Status}: it has had too many requests.", wait);
        }

        if (response.Status is 401 or 402)
        {
            return new FetchedArticle(
                null,
                $"{site} answered {response.Status}: the article is behind a paywall or a login."
            );
        }

        var error = FetchErrors.FromStatus(request, response).Message;
        return new FetchedArticle(null, error, response.Status >= 500 ? TimeSpan.Zero : null);
    }
}
