using System.Text.RegularExpressions;
using System.Web;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>Where YouTube, Reddit and GitHub keep the feeds of their pages.</summary>
internal static partial class KnownSites
{
    private const string Reddit = "https://www.reddit.com";
    private const string GitHub = "https://github.com";

    // GitHub's own pages, whose addresses look like a user's.
    private static readonly string[] GitHubSections = (
        "about advisories apps blog codespaces collections contact customer-stories dashboard enterprise events "
        + "explore features issues join login marketplace new notifications organizations orgs pricing pulls readme "
        + "resources search security settings signup site solutions sponsors stars team timeline topics trending users"
    ).Split(' ');

    /// <summary>The address to follow in place of this one, or null if it is none of the usual ones.</summary>
    public static string? FeedOf(Uri page)
    {
        var path = page.AbsolutePath.Split('/', StringSplitOptions.RemoveEmptyEntries);
        if (!page.IsDefaultPort || page.AbsolutePath.EndsWith(".atom", StringComparison.Ordinal))
        {
            return null;
        }

        if (YouTube.IsAt(page))
        {
            return YouTube.FeedOf(path, HttpUtility.ParseQueryString(page.Query)["list"]);
        }

        // Reddit's names have no dot, so one with a dot ends in a format.
        if (RedditHost().IsMatch(page.Host) && !page.AbsolutePath.Contains('.'))
        {
            return OfReddit(path, HttpUtility.ParseQueryString(page.Query)["t"]);
        }

        return page.Host is "github.com" or "www.github.com" ? OfGitHub(path) : null;
    }

    private static string? OfReddit(string[] path, string? period)
    {
        var query = period is "hour" or "day" or "week" or "month" or "year" or "all" ? $"?t={period}" : "";
        return path switch
        {
            ["r", var name] => $"{Reddit}/r/{name}/.rss",
            ["r", var name, "hot" or "new" or "top" or "rising"] => $"{Reddit}/r/{name}/{path[2]}/.rss{query}",
            ["u" or "user", var name] => $"{Reddit}/user/{name}/.rss",
            _ => null,
        };
    }

    private static string? OfGitHub(string[] path)
    {
        if (path.Length == 0 || GitHubSections.Contains(path[0], StringComparer.OrdinalIgnoreCase))
        {
            return null;
        }

        if (path is [var user])
        {
            return $"{GitHub}/{user}.atom";
        }

        var name = path[1].EndsWith(".git", StringComparison.Ordinal) ? path[1][..^".git".Length] : path[1];
        var feed = path[2..] switch
        {
            [] or ["releases"] or ["releases", "latest"] => "releases",
            ["tags"] or ["commits", ..] => string.Join('/', path[2..]),
            _ => null,
        };
        return feed is null ? null : $"{GitHub}/{path[0]}/{name}/{feed}.atom";
    }

    [GeneratedRegex(@"^((www|old|new|np|m|sh)\.)?reddit\.com$", RegexOptions.ExplicitCapture)]
    private static partial Regex RedditHost();
}
