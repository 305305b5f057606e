using AngleSharp.Html.Dom;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>What a page says of itself.</summary>
internal sealed record LinkPreview(string Title, string Description, Payload? Picture);

/// <summary>Fetches a page and its picture as a third party's addresses. What fails is left out.</summary>
internal sealed class LinkPreviewFetcher(Poll poll)
{
    private const int MaxHeadBytes = 1 << 20;
    private const int MaxPictureBytes = 1_000_000;
    private const int MaxTitleLength = 300;
    private const int MaxDescriptionLength = 1_000;

    // The writer is waiting.
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(8);

    public async Task<LinkPreview?> FetchAsync(Uri address)
    {
        using var deadline = new CancellationTokenSource(TimeLimit, poll.Clock);
        var response = await TryGetAsync(address, "text/html, application/xhtml+xml", deadline.Token);
        using var page = response is null ? null : TryParseHead(response);
        if (response is null || page is null)
        {
            return null;
        }

        var title = FindMeta(page, "og:title", "twitter:title") ?? page.Title;
        if (string.IsNullOrWhiteSpace(title))
        {
            return null;
        }

        var description = FindMeta(page, "og:description", "twitter:description", "description") ?? "";
        var pictureAddress = Links.Resolve(
            FindMeta(page, "og:image", "twitter:image"),
            WebPage.BaseAddress(page, response.Address)
        );
        var picture = pictureAddress is null ? null : await FetchPictureAsync(pictureAddress, deadline.Token);
        return new LinkPreview(
            Excerpt.Line(title, MaxTitleLength),
            Excerpt.Line(description, MaxDescriptionLength),
            picture
        );
    }

    private static IHtmlDocument? TryParseHead(FetchResponse response)
    {
        var type = response.Header("Content-Type") ?? "html";
        if (!type.Contains("html", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        try
        {
            var start = response.Body.AsSpan(0, Math.Min(response.Body.Length, MaxHeadBytes));
            var html = Charsets.Decode(start, response.Charset);
            var end = html.IndexOf("</head>", StringComparison.OrdinalIgnoreCase);
            return WebPage.Parse(end < 0 ? html : html[..end]);
        }
        catch (Exception error) when (error is SourceException or RefusedException)
        {
            return null;
        }
    }

    /// <summary>The content of the first of these names that the page has.</summary>
    private static string? FindMeta(IHtmlDocument page, params string[] names)
    {
        var elements = names.SelectMany(name =>
            page.QuerySelectorAll($"meta[property='{name}' i], meta[name='{name}' i]")
        );
        var contents = elements.Select(element => element.GetAttribute("content"));
        return contents.FirstOrDefault(content => !string.IsNullOrWhiteSpace(content));
    }

    private async Task<Payload?> FetchPictureAsync(Uri address, CancellationToken deadline)
    {
        var response = await TryGetAsync(address, "image/jpeg, image/png, image/webp, image/gif", deadline);
        if (response is not { Body.Length: <= MaxPictureBytes } || PictureHeader.Read(response.Body) is not { } header)
        {
            return null;
        }

        return new Payload(response.Body, header.Type);
    }

    private async Task<FetchResponse?> TryGetAsync(Uri address, string accept, CancellationToken deadline)
    {
        try
        {
            var request = AnonymousRequest.To(new FetchTarget(address, MayBePrivate: false)) with { Accept = accept };
            var response = await poll.Web.SendAsync(request, deadline);
            return response.IsSuccess ? response : null;
        }
        catch (Exception error) when (error is SourceException or OperationCanceledException)
        {
            return null;
        }
    }
}
