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
    private const string AddressCharacter =
        $"[^{SpacesAndDelimiters}{ControlsAndSurrogates}{TypographicPunctuation}{CjkAndFullWidth}]";

    // A host may be in those scripts too, if it starts in them.
    private const string CjkLetter = @"[\u3040-\u30FF\u3400-\u9FFF\uAC00-\uD7AF]";
    private const string CjkLabel = $"[a-z0-9-]{{0,63}}{CjkLetter}([a-z0-9-]|{CjkLetter}){{0,62}}";
    private const string CjkHost = $@"(www\.)?({CjkLabel}\.){{1,4}}([a-z]|{CjkLetter}{{2,6}}(?=[/\s]|$))";
    private const string WebAddressPattern = $"https?://({CjkHost}|{AddressCharacter}){AddressCharacter}*";
    private const string OtherAddressPattern = $@"\b(mailto:[a-z0-9]|magnet:\?[a-z]){AddressCharacter}+";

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

    /// <summary>Where plain text spells out addresses of any kind that a card links to.</summary>
    public static IEnumerable<(int Start, int End)> AllInText(string text) =>
        AnyAddressInText().Matches(text).Select(BoundsOf);

    /// <summary>The link if it is a <c>mailto:</c> or <c>magnet:</c> one, or else null.</summary>
    public static string? AsMailOrMagnet(string? link)
    {
        var isMail = link.AsSpan().TrimStart().StartsWith("mailto:", StringComparison.OrdinalIgnoreCase);
        return isMail ? link!.Trim() : AsMagnet(link);
    }

    /// <summary>The link if it is a <c>magnet:</c> one, or else null.</summary>
    public static string? AsMagnet(string? link) =>
        link.AsSpan().TrimStart().StartsWith("magnet:?", StringComparison.OrdinalIgnoreCase) ? link!.Trim() : null;

    /// <summary>Makes the tag a link that opens in a new tab.</summary>
    internal static void SetAddress(Tag link, string address)
    {
        link.AddAttribute("href", address);
        link.AddAttribute("target", "_blank");
        link.AddAttribute("rel", "noopener noreferrer");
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

    [GeneratedRegex(WebAddressPattern, RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex AddressInText();

    [GeneratedRegex(
        $"{WebAddressPattern}|{OtherAddressPattern}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex AnyAddressInText();
}
