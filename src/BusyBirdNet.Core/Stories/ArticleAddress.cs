using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Stories;

/// <summary>Reduces the different links to one article to the same text. Stored story keys are hashes of it.</summary>
internal static partial class ArticleAddress
{
    // The names of query parameters that say where a reader came from.
    private const string CampaignParameters = @"(utm|mtm|pk|mc|ns|at|oly|vero|wt)[_.]\w+";
    private const string ClickIdParameters = "(fb|g|d|ms|tw|tt|y)cl(k)?id|[gw]braid|igsh(id)?";
    private const string AnalyticsParameters = @"_ga|_gl|_hs\w+|mkt_tok";
    private const string ReferrerParameters =
        "ref|ref_src|ref_url|referrer|source|cmp(id)?|ocid|ncid|smid|si|share|feature|rss|amp|xtor";

    // The paths, besides the root, that lead to a front page.
    private const string LanguagePath = "[a-z]{2}([-_][a-z]{2})?";
    private const string SectionPath = "home|blog|news|about";
    private const string ProfilePath = "[@~][^/]+";

    /// <summary>The address without what differs between two links to one article; null for a front page.</summary>
    public static string? Normalize(Uri? address)
    {
        if (address is null)
        {
            return null;
        }

        var path = RedundantPathEnding().Replace(address.AbsolutePath, "");
        var query = NormalizeQuery(address.Query);
        var route = IsRoute(address.Fragment) ? address.Fragment : "";
        if (query.Length == 0 && route.Length == 0 && FrontPagePath().IsMatch(path))
        {
            return null;
        }

        var host = MirrorPrefix().Replace(address.IdnHost, "");
        var port = address.IsDefaultPort ? "" : $":{address.Port}";
        return $"{host}{port}{Uri.UnescapeDataString(path)}?{query}{route}";
    }

    private static string NormalizeQuery(string query)
    {
        var parameters = query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        var meaningful = parameters.Where(parameter => !TrackingParameter().IsMatch(parameter));
        return string.Join('&', meaningful.Order(StringComparer.Ordinal));
    }

    // Some sites route by the fragment, as in #!/article or #/article.
    private static bool IsRoute(string fragment) => fragment.Length > 2 && fragment[1] is '!' or '/';

    [GeneratedRegex(@"(/index\.(html?|php)|/amp)?/*$")]
    private static partial Regex RedundantPathEnding();

    [GeneratedRegex($"^(/({LanguagePath}|{SectionPath}|{ProfilePath}))?$", RegexOptions.IgnoreCase)]
    private static partial Regex FrontPagePath();

    // The prefix goes only if a whole domain follows it.
    [GeneratedRegex(@"^(www|m|mobile|amp)\.(?=.+\.)")]
    private static partial Regex MirrorPrefix();

    [GeneratedRegex(
        $"^({CampaignParameters}|{ClickIdParameters}|{AnalyticsParameters}|{ReferrerParameters})(=|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TrackingParameter();
}
