using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>Reads addresses as documents write them: relative, badly spaced, or in the middle of a sentence.</summary>
public static partial class Links
{
    // The characters that end an address in plain text. Japanese and Chinese put no space after an address, so their
    // scripts and punctuation are among them.
    private const string SpacesAndDelimiters = @"\s<>""";
    private const string ControlsAndSurrogates = @"\p{Cc}\p{Cs}";
    private const string TypographicPunctuation = @"\u00AB\u00BB\u2000-\u206F";
    private const string CjkAndFullWidth = @"\u2E80-\uD7AF\uFF00-\uFFEF";

    /// <summary>The http or https address that a link leads to, or null.</summary>
    public static Uri? Resolve(string? link, Uri? baseAddress)
    {
        // Browsers skip tabs and line breaks anywhere in an address.
        link = link?.Trim().ReplaceLineEndings("").Replace("\t", "", StringComparison.Ordinal);
        if (string.IsNullOrEmpty(link))
        {
            return null;
        }

        return WebAddress.Parse(link) ?? ResolveRelative(link, baseAddress);
    }

    /// <summary>Where plain text spells out web addresses.</summary>
    public static IEnumerable<(int Start, int End)> InText(string text) =>
        AddressInText().Matches(text).Select(BoundsOf);

    /// <summary>The link if it is a <c>mailto:</c> one, or else null.</summary>
    internal static string? AsMailAddress(string? link)
    {
        var address = link?.Trim();
        return address is not null && address.StartsWith("mailto:", StringComparison.OrdinalIgnoreCase)
            ? address
            : null;
    }

    private static Uri? ResolveRelative(string link, Uri? baseAddress)
    {
        if (baseAddress is null || !baseAddress.IsAbsoluteUri)
        {
            return null;
        }

        return Uri.TryCreate(baseAddress, link, out var resolved) ? WebAddress.Parse(resolved.AbsoluteUri) : null;
    }

    private static (int Start, int End) BoundsOf(Match address) =>
        (address.Index, address.Index + WithoutTrailingPunctuation(address.ValueSpan).Length);

    private static ReadOnlySpan<char> WithoutTrailingPunctuation(ReadOnlySpan<char> address)
    {
        // A closing bracket belongs to the address only if the address opened one, as Wikipedia's do.
        var unmatchedRound = address.Count(')') - address.Count('(');
        var unmatchedSquare = address.Count(']') - address.Count('[');
        while (true)
        {
            switch (address[^1])
            {
                case '.' or ',' or ';' or ':' or '!' or '?' or '\'':
                    break;
                case ')' when unmatchedRound > 0:
                    unmatchedRound--;
                    break;
                case ']' when unmatchedSquare > 0:
                    unmatchedSquare--;
                    break;
                default:
                    return address;
            }

            address = address[..^1];
        }
    }

    [GeneratedRegex(
        $"https?://[^{SpacesAndDelimiters}{ControlsAndSurrogates}{TypographicPunctuation}{CjkAndFullWidth}]+",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AddressInText();
}
