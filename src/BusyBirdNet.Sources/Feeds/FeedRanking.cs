using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Decides which of a page's feeds is meant by someone who pastes that page.</summary>
internal sealed partial class FeedRanking(Uri page)
{
    private const string CommentsInLatinScript =
        @"\b(comments|comment feed|kommentar(e|-feed)|commentaires|coment[aá]rios|commenti|reacties|komentarz\w*)\b";
    private const string CommentsInOtherScripts = "комментари|コメント|评论|留言|댓글";
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    private readonly List<string> pageWords = WordsOf(page);

    /// <summary>The section's feeds, then the declared ones, then the anchors, and comment feeds last.</summary>
    public List<FeedLink> Order(IEnumerable<FeedLink> links) =>
        [
            .. links
                .OrderBy(IsForComments)
                .ThenByDescending(IsForSection)
                .ThenByDescending(link => link.IsDeclared)
                .ThenBy(link => link.IsDeclared && !IsForSection(link) ? 0 : CountOtherWords(link)),
        ];

    /// <summary>Whether the feed's address names the page's section, as <c>/feeds/owls.xml</c> does.</summary>
    public bool IsForSection(FeedLink link)
    {
        // What lies under an article is the feed of its comments.
        if (pageWords.Count == 0 || DatedArticle().IsMatch(page.AbsolutePath) || IsForComments(link))
        {
            return false;
        }

        var namesSection = WordsOf(link.Address).Contains(pageWords[^1]);
        return namesSection && (link.IsDeclared || (IsOnSite(link) && CountOtherWords(link) == 0));
    }

    public bool IsOnSite(FeedLink link) =>
        $".{link.Address.IdnHost}".EndsWith($".{HostNames.WithoutWww(page)}", StringComparison.Ordinal);

    public bool IsForComments(FeedLink link)
    {
        var isOwnWord = pageWords.Contains("comments");
        return !isOwnWord && Comments().IsMatch($"{link.Title} {link.Address.PathAndQuery}");
    }

    /// <summary>The path's segments and the query's values, without those that say only "feed" or "page 2".</summary>
    private static List<string> WordsOf(Uri address)
    {
        var path = PageNumber().Replace(address.AbsolutePath, "");
        var parameters = address.Query.TrimStart('?').Split('&').Where(pair => !IdleParameter().IsMatch(pair));
        var words = path.Split('/', '.').Concat(parameters.Select(pair => pair.Split('=')[^1]));
        var decoded = words.Select(word => Uri.UnescapeDataString(word).TrimStart('@').ToLowerInvariant());
        return [.. decoded.Where(word => !FormatWord().IsMatch(word))];
    }

    private int CountOtherWords(FeedLink link) => WordsOf(link.Address).Except(pageWords).Count();

    [GeneratedRegex($"{CommentsInLatinScript}|{CommentsInOtherScripts}", AnyCase)]
    private static partial Regex Comments();

    [GeneratedRegex(@"/\d{4}/\d\d/(\d\d/)?[^/]*[a-z]", AnyCase)]
    private static partial Regex DatedArticle();

    [GeneratedRegex(@"/page/\d+", AnyCase)]
    private static partial Regex PageNumber();

    [GeneratedRegex(@"^(utm_\w+|fbclid|gclid|ref|paged?|sort|order|lang)=", AnyCase)]
    private static partial Regex IdleParameter();

    [GeneratedRegex("^(|feeds?|rss2?|atom|rdf|index|default|xml|json|html?|php|aspx?)$", AnyCase)]
    private static partial Regex FormatWord();
}
