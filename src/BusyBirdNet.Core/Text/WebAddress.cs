using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Text;

/// <summary>Reads http and https addresses. No other kind is ever fetched.</summary>
public static partial class WebAddress
{
    private const int MaxLength = 65_519;

    /// <summary>The text as an absolute http or https address, or null.</summary>
    public static Uri? Parse(string? text)
    {
        if (text is null || text.Length > MaxLength)
        {
            return null;
        }

        if (!Uri.TryCreate(UnescapeHost(text.Trim()), UriKind.Absolute, out var address))
        {
            return null;
        }

        var isWeb = address.Scheme is "http" or "https";
        return isWeb && HasHost(address) ? address : null;
    }

    /// <summary>The host as DNS has it and, if it is an international one, as people write it.</summary>
    public static IEnumerable<string> HostSpellings(Uri address)
    {
        var dnsName = address.HostNameType == UriHostNameType.IPv6 ? address.Host : address.IdnHost;
        if (!dnsName.Contains("xn--", StringComparison.OrdinalIgnoreCase))
        {
            return [dnsName];
        }

        try
        {
            return [dnsName, new IdnMapping().GetUnicode(dnsName)];
        }
        catch (ArgumentException)
        {
            return [dnsName];
        }
    }

    // Browsers take an international host in percent escapes, and Uri does not.
    private static string UnescapeHost(string text) =>
        text.Contains('%') ? EscapedHost().Replace(text, host => Uri.UnescapeDataString(host.Value)) : text;

    [GeneratedRegex(
        @"^https?://[a-z0-9.-]*%[89a-f][0-9a-f]([a-z0-9.-]|%[89a-f][0-9a-f])*(?=[:/?#]|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex EscapedHost();

    // Uri takes any letters for a host, and throws only when it is asked for the host as DNS would have it.
    private static bool HasHost(Uri address)
    {
        try
        {
            var dnsName = Ascii.IsValid(address.Host) ? address.Host : address.IdnHost;
            return dnsName.Length > 0;
        }
        catch (UriFormatException)
        {
            return false;
        }
    }
}
