using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Articles;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.FullText;

/// <summary>Puts the article from a status's page in the place of its summary.</summary>
public sealed class FullTexts
{
    private readonly IStatusStore store;
    private readonly SourceCatalog sources;
    private readonly ArticleFetcher fetcher;
    private readonly ArticleEdits edits;
    private readonly TimeProvider clock;

    internal FullTexts(IServiceProvider services)
    {
        store = services.GetRequiredService<IStatusStore>();
        sources = services.GetRequiredService<SourceCatalog>();
        fetcher = services.GetRequiredService<ArticleFetcher>();
        edits = services.GetRequiredService<ArticleEdits>();
        clock = services.GetRequiredService<TimeProvider>();
    }

    /// <summary>Fetches the page now. Returns null, or else why the status keeps the text that it has.</summary>
    public async Task<string?> FetchAsync(StatusEntry entry, CancellationToken cancellation) =>
        (await TryFetchAsync(entry, cancellation)).Error;

    internal async Task<FetchedArticle> TryFetchAsync(StatusEntry entry, CancellationToken cancellation)
    {
        if (store.Load(entry)?.ToElementToRead() is not { } status || FullTextStatus.PageOf(status) is not { } page)
        {
            return new FetchedArticle(null, "The item has no link to an article.");
        }

        var title = status.Field("busybird").Text("title");
        var fetched = await fetcher.FetchAsync(page, title, sources.FindByHash(entry.Source)?.Settings, cancellation);
        if (fetched.Article is { } article && !AddsTo(article, status))
        {
            fetched = new FetchedArticle(null, "The page has no more text than the item itself.");
        }

        try
        {
            await edits.ChangeAsync(entry, page, stored => Apply(fetched, stored));
            return fetched;
        }
        catch (RefusedException refusal) when (refusal.Reason == Refusal.TooLarge)
        {
            return new FetchedArticle(null, "With its article, the item would be larger than an item may be.");
        }
    }

    private static bool AddsTo(Article article, JsonElement status) =>
        PageText.LengthOf(article.Text) > PageText.LengthOf(FullTextStatus.OwnText(status));

    /// <summary>A failure does not take away an article that was fetched before.</summary>
    private JsonElement Apply(FetchedArticle fetched, JsonElement status)
    {
        if (fetched.Article is not { } article)
        {
            return FullTextStatus.HasArticle(status) ? status : FullTextStatus.WithError(status, fetched.Error!);
        }

        var end = article.IsCut ? "…" : "";
        return FullTextStatus.WithArticle(
            status,
            article.Html + end,
            article.Text + end,
            StatusTime.Format(clock.GetUtcNow())
        );
    }
}
