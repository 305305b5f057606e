using System.Net;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources;

/// <summary>Reads a source's address as people paste it: from an address bar, a mail or a subscribe button.</summary>
internal static partial class PastedAddress
{
    private const string SubscribeScheme = @"(?<scheme>(web\+)?feeds?|rss|podcasts?|pcast|itpc|view-source)";

    // In "feed://https://host/", some programs lose the second colon.
    private const string InnerScheme = "(//)?(?<inner>https?):?//";

    private const string DottedName = @"[^\s/?#:@.\\]+(\.[^\s/?#:@.\\]+)+\.?";
    private const string NameWithPort = @"[\w-]+(?=:\d)";
    private const string Ipv6 = @"\[[0-9a-f:.]+\]";
    private const string Login = @"([^\s/?#:@]+:[^\s/?#@]*@(?=[^/]+/))?";
    private const string HostAndPort = $@"(?<host>{DottedName}|{NameWithPort}|localhost|{Ipv6})(:\d+)?";

    // Spaces, and the marks without width that come along when text is copied.
    private static readonly char[] Padding = [.. " \t\r\n\u00A0\u200B\u200E\u200F\u202A\u202C\u2060\uFEFF"];
    private static readonly string[] Brackets = ["<>", "\"\"", "''", "\u201C\u201D"];
    private static readonly string[] LocalDomains = [".local", ".lan", ".internal", ".localhost", ".home.arpa"];

    /// <summary>
    /// An http or https address, if the text is some spelling of one. Handles, paths and mistakes are left alone.
    /// </summary>
    public static string Normalize(string pasted)
    {
        var text = Unwrap(pasted);
        var subscribe = SubscribeLink().Match(text);
        if (subscribe.Success)
        {
            text = ToWebAddress(
                subscribe.Groups["scheme"].Value,
                subscribe.Groups["inner"].Value,
                text[subscribe.Length..]
            );
        }
        else if (StartsWithHost(text))
        {
            text = WithLikelyScheme(text.TrimStart('/'));
        }

        return HostNames.Unescape(text);
    }

    private static string Unwrap(string pasted)
    {
        var text = pasted.Trim().Trim(Padding);
        var isWrapped = text.Length > 2 && Brackets.Contains($"{text[0]}{text[^1]}");
        return isWrapped ? text[1..^1].Trim() : text;
    }

    private static string ToWebAddress(string scheme, string innerScheme, string rest)
    {
        if (innerScheme.Length > 0)
        {
            return $"{innerScheme}://{rest}";
        }

        return scheme.ToLowerInvariant() switch
        {
            "feed" => $"http://{rest}",
            "feeds" => $"https://{rest}",
            _ => WithLikelyScheme(rest),
        };
    }

    private static bool StartsWithHost(string text)
    {
        var match = BareAddress().Match(text);
        var isBlueskyHandle = !text.Contains('/') && text.EndsWith(".bsky.social", StringComparison.OrdinalIgnoreCase);
        return match.Success && !isBlueskyHandle && !FileName().IsMatch(match.Groups["host"].Value);
    }

    /// <summary>A server on the local network, or on a port of its own, seldom has a certificate.</summary>
    private static string WithLikelyScheme(string rest)
    {
        var secure = $"https://{rest}";
        if (WebAddress.Parse(HostNames.Unescape(secure)) is not { } address)
        {
            return secure;
        }

        var host = address.IdnHost;
        var isLocal =
            !host.Contains('.')
            || IPAddress.TryParse(host, out _)
            || LocalDomains.Any(domain => host.EndsWith(domain, StringComparison.Ordinal));
        var namesSecurePort = address.Port == 8443 || rest.Split('/')[0].EndsWith(":443", StringComparison.Ordinal);
        return namesSecurePort || (address.IsDefaultPort && !isLocal) ? secure : $"http://{rest}";
    }

    [GeneratedRegex($"^{SubscribeScheme}:({InnerScheme}|//)", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex SubscribeLink();

    [GeneratedRegex($@"^(//)?{Login}{HostAndPort}([/?#]|\z)", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex BareAddress();

    [GeneratedRegex(
        @"\.(xml|rss|atom|rdf|json|txt|html?|opml|php)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex FileName();
}
