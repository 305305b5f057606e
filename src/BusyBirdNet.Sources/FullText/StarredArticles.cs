using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.Articles;

namespace BusyBirdNet.Sources.FullText;

/// <summary>Fetches the article of a starred item that came as a summary.</summary>
public sealed class StarredArticles(IStatusStore store, SourceCatalog sources, FullTexts fullTexts)
{
    /// <summary>Returns false if the fetch failed and is worth another try.</summary>
    public async Task<bool> TryCompleteAsync(StatusEntry entry, CancellationToken cancellation)
    {
        // What a script has posted is its own, and it may read that back.
        var isFromFeed = sources.FindByHash(entry.Source)?.Settings.Kind.HasFullText == true;
        if (!isFromFeed || store.Load(entry)?.ToElementToRead() is not { } status)
        {
            return true;
        }

        if (FullTextStatus.HasArticle(status) || !Summaries.IsOne(status))
        {
            return true;
        }

        var fetched = await fullTexts.TryFetchAsync(entry, cancellation);
        return fetched.RetryAfter is null;
    }
}
