using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Http;

/// <summary>An international host may be written in Unicode, in punycode or with percent escapes.</summary>
internal static partial class HostNames
{
    /// <summary>The address with the percent escapes in its host decoded, as <see cref="Uri"/> refuses them.</summary>
    public static string Unescape(string url) => url.Contains('%') ? Host().Replace(url, UnescapeHost) : url;

    /// <summary>The address with its host as DNS has it, so that every spelling compares equal.</summary>
    public static Uri ToAscii(Uri address) =>
        Ascii.IsValid(address.Host) ? address : new UriBuilder(address) { Host = address.IdnHost }.Uri;

    /// <summary>The name as DNS has it, or as it is if it cannot be a name.</summary>
    public static string ToAscii(string host)
    {
        try
        {
            return new IdnMapping().GetAscii(Uri.UnescapeDataString(host));
        }
        catch (ArgumentException)
        {
            return host;
        }
    }

    public static bool AreSame(Uri one, Uri other) =>
        one.IdnHost.Equals(other.IdnHost, StringComparison.OrdinalIgnoreCase);

    public static string WithoutWww(Uri address) =>
        address.IdnHost.StartsWith("www.", StringComparison.Ordinal)
            ? address.IdnHost["www.".Length..]
            : address.IdnHost;

    // An escaped slash or @ must not become a delimiter, which would make the address name another host.
    private static string UnescapeHost(Match match)
    {
        var host = Uri.UnescapeDataString(match.Groups["host"].Value);
        var isName = Uri.CheckHostName(host) != UriHostNameType.Unknown;
        return isName ? match.Groups["before"].Value + host : match.Value;
    }

    [GeneratedRegex(@"^(?<before>([A-Za-z]+:)?//([^/?#]*@)?)(?<host>[^/?#:@\[]+)", RegexOptions.ExplicitCapture)]
    private static partial Regex Host();
}
