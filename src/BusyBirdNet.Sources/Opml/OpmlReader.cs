using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Opml;

/// <summary>Finds the outlines of an OPML file. Many readers export bare quotes and tags within attributes, so each outline is read on its own.</summary>
internal static partial class OpmlReader
{
    private const int MaxOutlines = 20_000;
    private const int MaxTagLength = 20_000;

    public static IReadOnlyList<Outline> Read(string text)
    {
        var (tags, outlines, open) = (Tags(text), new List<Outline>(), new Stack<(string? Folder, bool IsFolder)>());
        var balanced = tags.Count(tag => tag.Opens) == tags.Count(tag => tag.Attributes is null);
        foreach (var (line, attributes, opens) in tags)
        {
            if (attributes is null)
            {
                open.TryPop(out _);
                continue;
            }

            // Where end tags are missing, it is those of feeds.
            if (!balanced && open.TryPeek(out var above) && !above.IsFolder)
            {
                open.Pop();
            }

            var folder = open.TryPeek(out var parent) ? parent.Folder : null;
            var isFolder =
                !attributes.ContainsKey("xmlurl")
                && (
                    opens
                    || !(
                        attributes.ContainsKey("url")
                        || attributes.ContainsKey("htmlurl")
                        || attributes.GetValueOrDefault("type") is "rss" or "atom"
                    )
                );
            if (!isFolder)
            {
                outlines.Add(new Outline(line, folder, attributes));
            }

            if (opens)
            {
                open.Push(
                    (
                        isFolder
                            ? FeedText.Line(
                                attributes.GetValueOrDefault("text") ?? attributes.GetValueOrDefault("title")
                            ) ?? folder
                            : folder,
                        isFolder
                    )
                );
            }
        }

        return outlines;
    }

    private static List<Tag> Tags(string text)
    {
        var (tags, line, counted) = (new List<Tag>(), 1, 0);
        for (Match mark = Mark().Match(text), next; mark.Success; mark = next)
        {
            (line, counted, next) = (line + text.AsSpan(counted..mark.Index).Count('\n'), mark.Index, mark.NextMatch());
            var start = mark.Index + mark.Length;
            if (mark.Groups["open"].Success)
            {
                tags.Add(
                    ReadTag(
                        line,
                        text.Substring(start, Math.Min((next.Success ? next.Index : text.Length) - start, MaxTagLength))
                    )
                );
            }
            else if (mark.Groups["close"].Success)
            {
                tags.Add(new Tag(line, null, Opens: false));
            }

            if (tags.Count > 2 * MaxOutlines)
            {
                throw new RefusedException(
                    $"The file has more than the limit of {2 * MaxOutlines} outline tags; split it.",
                    Refusal.TooLarge
                );
            }
        }

        return tags;
    }

    /// <param name="written">From after the tag's name to the next outline.</param>
    private static Tag ReadTag(int line, string written)
    {
        var sound = SoundTag().Match(written);
        written = sound.Success ? sound.Value : written.TrimEnd();
        var attributes = new Dictionary<string, string>();

        // An address that a quote left open has swallowed is found last.
        foreach (
            var match in (sound.Success ? SoundAttribute() : FlawedAttribute())
                .Matches(written)
                .Concat(sound.Success ? [] : Address().Matches(written))
        )
        {
            // In an address, "&copy=1" is a parameter.
            if (
                Reference()
                    .Replace(match.Groups["value"].Value, reference => new EntityDecoder().Decode(reference.Value))
                    .Trim() is
                { Length: > 0 } value
            )
            {
                attributes.TryAdd(match.Groups["name"].Value.ToLowerInvariant(), value);
            }
        }

        return new Tag(line, attributes, Opens: !written.EndsWith("/>", StringComparison.Ordinal));
    }

    [GeneratedRegex(
        @"(?<open><outline(?=[\s/>]))|(?<close></outline\s*>)|</body|</opml|<!--(?>(?!-->|<!--).)*-->",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.Singleline
    )]
    private static partial Regex Mark();

    [GeneratedRegex(
        """^(?>\s*[\w:.-]+\s*=\s*("[^"]*"|'[^']*'))*\s*/?>(?![^<]*=\s*["'])""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex SoundTag();

    [GeneratedRegex(
        """(?<name>(?>[\w:.-]+))\s*=\s*("(?<value>[^"]*)"|'(?<value>[^']*)')""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex SoundAttribute();

    // A value ends only at a quote that the next attribute or the end of the tag follows.
    [GeneratedRegex(
        """(?<![\w:.-])(?<name>(?>[\w:.-]+))\s*=\s*((["“”](?<value>.*?)["“”]|'(?<value>.*?)')(?=\s*[\w:.-]+\s*=|\s*(/?>)?\z)|(?<value>[^\s"'“”]+?)(?=\s|/?>))""",
        RegexOptions.ExplicitCapture | RegexOptions.Singleline
    )]
    private static partial Regex FlawedAttribute();

    [GeneratedRegex(
        """(?<name>xmlUrl)\s*=\s*["'](?<value>[^\s"'<>]+)["']""",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Address();

    [GeneratedRegex(@"&#?\w{1,32};")]
    private static partial Regex Reference();

    /// <param name="Attributes">Null for an end tag.</param>
    private sealed record Tag(int Line, Dictionary<string, string>? Attributes, bool Opens);
}
