using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Opml;

/// <summary>A start or end tag of an outline.</summary>
/// <param name="Attributes">With names in lower case. Null for an end tag.</param>
/// <param name="StaysOpen">A start tag that does not close itself.</param>
internal sealed record OutlineTag(int Line, Dictionary<string, string>? Attributes, bool StaysOpen);

/// <summary>
/// Finds the outline tags of an OPML file. Many readers export bare quotes and tags within attributes, so each tag is
/// read by itself, and a broken one does not spoil the rest.
/// </summary>
internal static partial class OpmlScanner
{
    private const int MaxTags = 40_000;
    private const int MaxTagLength = 20_000;

    // What ends the text of the outline before it.
    private const string OutlineStart = @"(?<open><outline(?=[\s/>]))";
    private const string OutlineEnd = @"(?<close></outline\s*>)";
    private const string DocumentEnd = "</body|</opml";
    private const string Comment = "<!--(?>(?!-->|<!--).)*-->";

    // A well-formed tag has only quoted attributes, and nothing that looks like another one after its end.
    private const string QuotedAttributes = """(?>\s*[\w:.-]+\s*=\s*("[^"]*"|'[^']*'))*""";
    private const string NoAttributeFollows = """(?![^<]*=\s*["'])""";

    private const string NameAndEquals = @"(?<name>(?>[\w:.-]+))\s*=\s*";
    private const string QuotedValue = """("(?<value>[^"]*)"|'(?<value>[^']*)')""";

    // In a broken tag, a value ends only at a quote that the next attribute or the end of the tag follows.
    private const string LooselyQuotedValue = """(["“”](?<value>.*?)["“”]|'(?<value>.*?)')""";
    private const string BeforeAttributeOrEnd = @"(?=\s*[\w:.-]+\s*=|\s*(/?>)?\z)";
    private const string UnquotedValue = """(?<value>[^\s"'“”]+?)(?=\s|/?>)""";

    public static List<OutlineTag> Scan(string text)
    {
        var tags = new List<OutlineTag>();
        var line = 1;
        var countedTo = 0;
        var boundary = Boundary().Match(text);
        while (boundary.Success)
        {
            line += text.AsSpan(countedTo..boundary.Index).Count('\n');
            countedTo = boundary.Index;
            var next = boundary.NextMatch();
            if (boundary.Groups["open"].Success)
            {
                var start = boundary.Index + boundary.Length;
                var end = next.Success ? next.Index : text.Length;
                tags.Add(ReadStartTag(line, text.Substring(start, Math.Min(end - start, MaxTagLength))));
            }
            else if (boundary.Groups["close"].Success)
            {
                tags.Add(new OutlineTag(line, Attributes: null, StaysOpen: false));
            }

            if (tags.Count > MaxTags)
            {
                throw new RefusedException(
                    $"The file has more than the limit of {MaxTags} outline tags; split it.",
                    Refusal.TooLarge
                );
            }

            boundary = next;
        }

        return tags;
    }

    /// <param name="text">From after the tag's name to the next outline.</param>
    private static OutlineTag ReadStartTag(int line, string text)
    {
        var wellFormed = WellFormedTag().Match(text);
        var tag = wellFormed.Success ? wellFormed.Value : text.TrimEnd();
        var matches = wellFormed.Success ? WellFormedAttribute().Matches(tag) : MatchBrokenAttributes(tag);
        var attributes = new Dictionary<string, string>();
        foreach (var match in matches)
        {
            var value = DecodeReferences(match.Groups["value"].Value).Trim();
            if (value.Length > 0)
            {
                attributes.TryAdd(match.Groups["name"].Value.ToLowerInvariant(), value);
            }
        }

        return new OutlineTag(line, attributes, StaysOpen: !tag.EndsWith("/>", StringComparison.Ordinal));
    }

    // A quote that was left open may have swallowed the feed's address, so that is searched for once more.
    private static IEnumerable<Match> MatchBrokenAttributes(string tag) =>
        BrokenAttribute().Matches(tag).Concat(XmlUrlAttribute().Matches(tag));

    // Only references that end in a semicolon count, as in an address "&copy=1" is a parameter.
    private static string DecodeReferences(string value) =>
        Reference().Replace(value, reference => new EntityDecoder().Decode(reference.Value));

    [GeneratedRegex(
        $"{OutlineStart}|{OutlineEnd}|{DocumentEnd}|{Comment}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.Singleline
    )]
    private static partial Regex Boundary();

    [GeneratedRegex($@"^{QuotedAttributes}\s*/?>{NoAttributeFollows}", RegexOptions.ExplicitCapture)]
    private static partial Regex WellFormedTag();

    [GeneratedRegex(NameAndEquals + QuotedValue, RegexOptions.ExplicitCapture)]
    private static partial Regex WellFormedAttribute();

    [GeneratedRegex(
        $@"(?<![\w:.-]){NameAndEquals}({LooselyQuotedValue}{BeforeAttributeOrEnd}|{UnquotedValue})",
        RegexOptions.ExplicitCapture | RegexOptions.Singleline
    )]
    private static partial Regex BrokenAttribute();

    [GeneratedRegex(
        """(?<name>xmlUrl)\s*=\s*["'](?<value>[^\s"'<>]+)["']""",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex XmlUrlAttribute();

    [GeneratedRegex(@"&#?\w{1,32};")]
    private static partial Regex Reference();
}
