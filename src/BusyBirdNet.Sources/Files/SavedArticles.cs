using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Feeds;

namespace BusyBirdNet.Sources.Files;

/// <summary>
/// Turns the articles that another feed reader has exported into statuses, starred and read as they were.
/// </summary>
internal sealed class SavedArticles(LeftOut leftOut, DateTimeOffset now)
{
    public static bool HasArticles(JsonElement value) =>
        ListEntries(value).Any(ArticleFormats.IsArticle) || ArticleFormats.IsEmptyExport(value);

    public IEnumerable<JsonElement> Read(JsonElement value)
    {
        var isStarredList = ArticleFormats.IsStarredList(value);
        foreach (var (index, entry) in ListEntries(value).Index())
        {
            var article = ArticleFormats.Read(entry, isStarredList);
            if (article is null || article.Item.IsEmpty)
            {
                leftOut.Add(entry, position: index + 1);
                continue;
            }

            yield return ToStatus(article);
        }
    }

    private static IEnumerable<JsonElement> ListEntries(JsonElement value) =>
        ArticleFormats.IsArticle(value) ? [value] : value.Items("items").Concat(value.Items("entries"));

    private static bool IsPrivate(SavedArticle article)
    {
        var address = article.FeedAddress?.AbsoluteUri;
        return article.NeedsLogin || (address is not null && KeylessAddress.Of(address) != address);
    }

    private JsonElement ToStatus(SavedArticle article)
    {
        var link = article.Item.Link;
        var site = article.Site ?? (link is null ? null : new Uri(link, "/"));
        var feed = new Feed(article.FeedTitle ?? site?.Host, [article.Item])
        {
            Home = site,

            // With the feed's own id the article gets the id that polling gives, and so does not come twice.
            Self = article.HasFeedsId ? article.FeedAddress : null,
        };
        var status = FeedFile.ToStatuses(feed, savedFrom: null, now).Single();

        // No export says when an article was read. Its own date keeps it behind what has been read here.
        var busybird = status
            .Field("busybird")
            .WithMembers(
                ("starred", article.IsStarred ? true : null),
                ("acked_at", article.IsRead ? status.Text("created_at") : null),
                ("visibility", IsPrivate(article) ? "private" : null)
            );

        // The mark keeps rules from dropping what the reader chose to keep, and lets a known article gain its star.
        return status.WithMembers(("busybird", busybird), (ExportMark.Name, 1));
    }
}
