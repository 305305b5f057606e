using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Pages;

/// <summary>Reduces a link to what tells its page from others. Stored ids are made of this.</summary>
internal static partial class LinkKeys
{
    private const string Campaign = @"(utm|mtm|pk|mc|wt|at|ns|hsa)[_.]\w+|\w*clid|_ga|_gl|_hs\w+|igshid|mkt_tok|xtor";
    private const string Referrer = "ref|ref_?src|referr?er|cmpid|icid|ito|spm|trk";
    private const string Session = "phpsessid|jsessionid|session_?id|cfid|cftoken";
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    public static string Of(Uri link)
    {
        var parameters = link.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        var query = parameters.Where(parameter => !Tracking().IsMatch(parameter)).Order(StringComparer.Ordinal);
        var fragment = link.Fragment.TrimStart('#');
        return $"{OfPath(link)}?{string.Join('&', query)}#{(Tracking().IsMatch(fragment) ? "" : fragment)}";
    }

    /// <summary>Without the query and the fragment.</summary>
    public static string OfPath(Uri link) =>
        HostNames.WithoutWww(link) + SessionInPath().Replace(link.AbsolutePath, "").TrimEnd('/');

    [GeneratedRegex($"^({Campaign}|{Referrer}|{Session})=", AnyCase | RegexOptions.NonBacktracking)]
    private static partial Regex Tracking();

    [GeneratedRegex(";jsessionid=[^/]*", AnyCase)]
    private static partial Regex SessionInPath();
}
