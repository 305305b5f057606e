using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>A link in a text, in string indices.</summary>
/// <param name="IsBare">The text has only a domain and path, with no scheme.</param>
internal sealed record TextLink(int Start, int End, string Address, bool IsBare);

/// <summary>
/// Finds the links that a writer means. They were typed or pasted whole, so unlike in a text that is only shown, a path
/// goes on through Japanese and Chinese.
/// </summary>
internal static partial class TextLinks
{
    private const string SentencePunctuation = "、。，！？「」『』【】（）“”«»";
    private const string Emoji = @"\p{So}\uD83C-\uD83E";
    private const string PathCharacter = $@"[^\s<>""\p{{Cc}}{SentencePunctuation}{Emoji}]";

    private const string AfterSpaceOrBracket = @"(?<![^\s(])";
    private const string Domain = @"([A-Za-z0-9][A-Za-z0-9-]{0,62}\.){1,8}(?<top>[a-z]{2,24})";
    private const string EndOfDomain = @"(?![A-Za-z0-9_@-]|\.[A-Za-z0-9])";

    public static List<TextLink> Find(string text)
    {
        var spelledOut = Links.InText(text).ToList();
        var links = new List<TextLink>();
        for (var i = 0; i < spelledOut.Count; i++)
        {
            var (start, end) = spelledOut[i];
            var limit = i + 1 < spelledOut.Count ? spelledOut[i + 1].Start : text.Length;
            var hasPath = StartOfPath().IsMatch(text.AsSpan(start, Math.Min(end + 1, limit) - start));
            var address = hasPath
                ? WithoutTrailingPunctuation(text[start..end] + RestOfPath().Match(text[end..limit]).Value)
                : text[start..end];
            links.Add(new TextLink(start, start + address.Length, address, IsBare: false));
        }

        foreach (Match bare in BareAddress().Matches(text))
        {
            var address = WithoutTrailingPunctuation(bare.Value);
            var end = bare.Index + address.Length;
            var overlapsAnother = links.Exists(link => bare.Index < link.End && link.Start < end);
            if (!overlapsAnother && TopLevelDomains.Contains(bare.Groups["top"].Value))
            {
                links.Add(new TextLink(bare.Index, end, $"https://{address}", IsBare: true));
            }
        }

        return links;
    }

    private static string WithoutTrailingPunctuation(string address)
    {
        var rest = address.AsSpan();
        while (".,;:!?'’…".Contains(rest[^1]) || EndsInStray(rest, '(', ')') || EndsInStray(rest, '[', ']'))
        {
            rest = rest[..^1];
        }

        return rest.ToString();
    }

    // A closing bracket belongs to the address only if the address opened one.
    private static bool EndsInStray(ReadOnlySpan<char> address, char opening, char closing) =>
        address[^1] == closing && address.Count(closing) > address.Count(opening);

    [GeneratedRegex("://[^/?#]+[/?#]")]
    private static partial Regex StartOfPath();

    [GeneratedRegex($"^{PathCharacter}*")]
    private static partial Regex RestOfPath();

    [GeneratedRegex(
        $@"{AfterSpaceOrBracket}{Domain}{EndOfDomain}(:[0-9]+)?([/?#]{PathCharacter}*)?",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex BareAddress();
}
