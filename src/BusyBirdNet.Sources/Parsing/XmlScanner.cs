using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Parsing;

internal enum TokenKind
{
    Text,
    CData,
    Open,
    Close,

    /// <summary>A tag that closes itself.</summary>
    Empty,
    Entity,
}

/// <param name="Start">For CDATA, of its content.</param>
/// <param name="Name">Of a tag, as written.</param>
internal readonly record struct XmlToken(TokenKind Kind, int Start, int End, string Name = "");

/// <summary>Cuts text that is meant to be XML into tags and text. It refuses nothing: what is not a tag is text.</summary>
internal static partial class XmlScanner
{
    private const string CDataStart = "<![CDATA[";

    public static IEnumerable<XmlToken> Scan(string text, int start, int end)
    {
        // An ending that was not found once is not looked for again, which keeps the scan linear.
        var missing = new HashSet<string>();
        int Find(string ending, int from)
        {
            var found = missing.Contains(ending)
                ? -1
                : text.IndexOf(ending, from, end - from, StringComparison.Ordinal);
            if (found < 0)
            {
                missing.Add(ending);
            }

            return found;
        }

        bool At(int index, string opening) =>
            text.AsSpan(index, end - index).StartsWith(opening, StringComparison.OrdinalIgnoreCase);

        for (var at = start; at < end; )
        {
            var from = at;
            if (At(at, CDataStart))
            {
                at += CDataStart.Length;
                if (Find("]]>", at) is >= 0 and var close)
                {
                    yield return new(TokenKind.CData, at, close);
                    at = close + 3;
                }
            }
            else if (At(at, "<!--") && Find("-->", at) is >= 0 and var close)
            {
                at = close + 3;
            }
            else if (At(at, "<") && Length(Tag(), text.AsSpan(at, end - at)) is > 0 and var tagLength)
            {
                at += tagLength;
                var kind =
                    text[from + 1] == '/' ? TokenKind.Close
                    : text[at - 2] == '/' ? TokenKind.Empty
                    : TokenKind.Open;
                var name = text.AsSpan((from + (kind == TokenKind.Close ? 2 : 1))..at);
                yield return new(kind, from, at, name[..name.IndexOfAny(" \t\n/>")].ToString());
            }
            else if (At(at, "<") && Length(Declaration(), text.AsSpan(at, end - at)) is > 0 and var length)
            {
                at += length;
                if (At(from, "<!ENTITY"))
                {
                    yield return new(TokenKind.Entity, from, at);
                }
            }
            else
            {
                at = text.IndexOf('<', at + 1, end - at - 1) is >= 0 and var next ? next : end;
                yield return new(TokenKind.Text, from, at);
            }
        }
    }

    /// <summary>The attributes of a tag, with names in lower case and values as written.</summary>
    public static IEnumerable<(string Name, string Value)> Attributes(string text, XmlToken tag)
    {
        var start = tag.Start + 1 + tag.Name.Length;
        var end = tag.End - (tag.Kind == TokenKind.Empty ? 2 : 1);
        for (var match = Attribute().Match(text, start, end - start); match.Success; match = match.NextMatch())
        {
            yield return (match.Groups["name"].Value.ToLowerInvariant(), match.Groups["value"].Value);
        }
    }

    private static int Length(Regex pattern, ReadOnlySpan<char> text)
    {
        var matches = pattern.EnumerateMatches(text);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    // A quote that is never closed counts as an ordinary character, so it costs one attribute and not the document.
    [GeneratedRegex(
        """^</?(?>[\p{L}_][\w:.-]*)(?=[ \t\n/>])(?>(=\s*("[^"]{0,8000}"|'[^']{0,8000}')(?=[\s/>]|[\w:-]+=)|[^<>])*)>""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Tag();

    // A DOCTYPE ends at its bracket, so that the declarations inside it are met one by one.
    [GeneratedRegex(
        """^<(\?[^<>]*>|![A-Za-z](?>("[^"]{0,8000}"|'[^']{0,8000}'|[^<>\[])*)[>\[])""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Declaration();

    [GeneratedRegex(
        """(?<![\w:.-])(?<name>(?>[\w:.-]+))\s*=\s*("(?<value>[^"]*)"|'(?<value>[^']*)'|["']?(?<value>[^\s"']+))""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Attribute();
}
