using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>Addresses as documents write them.</summary>
public static partial class Links
{
    /// <summary>The http or https address that a link leads to, or null.</summary>
    public static Uri? Resolve(string? link, Uri? baseAddress)
    {
        // Browsers skip tabs and line breaks anywhere in an address.
        link = link?.Trim().ReplaceLineEndings("").Replace("\t", "", StringComparison.Ordinal);
        return string.IsNullOrEmpty(link)
            ? null
            : WebAddress.Parse(link)
                ?? (
                    baseAddress is { IsAbsoluteUri: true } && Uri.TryCreate(baseAddress, link, out var resolved)
                        ? WebAddress.Parse(resolved.AbsoluteUri)
                        : null
                );
    }

    /// <summary>Where plain text spells out web addresses.</summary>
    public static IEnumerable<(int Start, int End)> InText(string text) =>
        Address()
            .Matches(text)
            .Select(match => (match.Index, match.Index + WithoutTrailingPunctuation(match.ValueSpan).Length));

    internal static string? Mail(string? link) =>
        link?.Trim() is { } address && address.StartsWith("mailto:", StringComparison.OrdinalIgnoreCase)
            ? address
            : null;

    // A closing bracket belongs to the address only if it opened one, as Wikipedia's do.
    private static ReadOnlySpan<char> WithoutTrailingPunctuation(ReadOnlySpan<char> address)
    {
        var (round, square) = (address.Count(')') - address.Count('('), address.Count(']') - address.Count('['));
        while (
            address[^1] is '.' or ',' or ';' or ':' or '!' or '?' or '\''
            || (address[^1] == ')' && round-- > 0)
            || (address[^1] == ']' && square-- > 0)
        )
        {
            address = address[..^1];
        }

        return address;
    }

    // Japanese and Chinese put no space after an address, so their scripts and punctuation end it.
    [GeneratedRegex(
        @"https?://[^\s<>""\p{Cc}\p{Cs}\u00AB\u00BB\u2000-\u206F\u2E80-\uD7AF\uFF00-\uFFEF]+",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Address();
}
