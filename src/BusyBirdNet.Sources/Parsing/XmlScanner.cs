using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>
/// Cuts text that is meant to be XML into tags and text. It refuses nothing: whatever is not markup is text.
/// </summary>
internal sealed partial class XmlScanner
{
    private const string CDataStart = "<![CDATA[";
    private const string CDataEnd = "]]>";
    private const string CommentStart = "<!--";
    private const string CommentEnd = "-->";

    private const string QuotedText = "\"[^\"]{0,8000}\"|'[^']{0,8000}'";

    // Quotes protect a value only if the tag goes on properly after them. A quote that is never closed is thus an
    // ordinary character, and costs one attribute and not the document.
    private const string TagName = @"(?>[\p{L}_][\w:.-]*)(?=[ \t\n/>])";
    private const string TagValue = $@"=\s*({QuotedText})(?=[\s/>]|[\w:-]+=)";

    // A DOCTYPE ends at its square bracket, so that the declarations inside it are met one by one.
    private const string ProcessingInstruction = @"\?[^<>]*>";
    private const string MarkupDeclaration = $@"![A-Za-z](?>({QuotedText}|[^<>\[])*)[>\[]";

    private const string AttributeName = @"(?<![\w:.-])(?<name>(?>[\w:.-]+))";
    private const string AttributeValue = """("(?<value>[^"]*)"|'(?<value>[^']*)'|["']?(?<value>[^\s"']+))""";

    private readonly string text;
    private readonly int end;

    // A terminator that was not found once is not searched for again, which keeps the scan linear.
    private readonly HashSet<string> missingTerminators = [];
    private int position;

    private XmlScanner(string text, int start, int end)
    {
        this.text = text;
        this.end = end;
        position = start;
    }

    private ReadOnlySpan<char> Remaining => text.AsSpan(position, end - position);

    public static IEnumerable<XmlToken> Scan(string text, int start, int end)
    {
        var scanner = new XmlScanner(text, start, end);
        while (scanner.position < end)
        {
            if (scanner.ReadNext() is { } token)
            {
                yield return token;
            }
        }
    }

    /// <summary>The attributes of a tag, with names in lower case and values as written.</summary>
    public static IEnumerable<(string Name, string Value)> ReadAttributes(string text, XmlToken tag)
    {
        var start = tag.Start + "<".Length + tag.Name.Length;
        var end = tag.End - (tag.Kind == TokenKind.SelfClosingTag ? "/>" : ">").Length;
        for (var match = Attribute().Match(text, start, end - start); match.Success; match = match.NextMatch())
        {
            yield return (match.Groups["name"].Value.ToLowerInvariant(), match.Groups["value"].Value);
        }
    }

    /// <summary>Moves past one part of the text. Returns null for a part that is skipped, such as a comment.</summary>
    private XmlToken? ReadNext()
    {
        if (!IsAt("<"))
        {
            return ReadText();
        }

        if (IsAt(CDataStart))
        {
            return ReadCData();
        }

        var commentEnd = IsAt(CommentStart) ? FindTerminator(CommentEnd) : -1;
        if (commentEnd >= 0)
        {
            position = commentEnd + CommentEnd.Length;
            return null;
        }

        var tagLength = MatchLength(Tag());
        if (tagLength > 0)
        {
            return ReadTag(tagLength);
        }

        var declarationLength = MatchLength(Declaration());
        return declarationLength > 0 ? ReadDeclaration(declarationLength) : ReadText();
    }

    private XmlToken ReadText()
    {
        var start = position;
        var nextMarkup = text.IndexOf('<', start + 1, end - start - 1);
        position = nextMarkup >= 0 ? nextMarkup : end;
        return new XmlToken(TokenKind.Text, start, position);
    }

    /// <summary>If the section is never closed, only its opening is skipped.</summary>
    private XmlToken? ReadCData()
    {
        position += CDataStart.Length;
        var contentStart = position;
        var contentEnd = FindTerminator(CDataEnd);
        if (contentEnd < 0)
        {
            return null;
        }

        position = contentEnd + CDataEnd.Length;
        return new XmlToken(TokenKind.CData, contentStart, contentEnd);
    }

    private XmlToken ReadTag(int length)
    {
        var start = position;
        var tag = Remaining[..length];
        position += length;
        var kind = tag switch
        {
            ['<', '/', ..] => TokenKind.EndTag,
            [.., '/', '>'] => TokenKind.SelfClosingTag,
            _ => TokenKind.StartTag,
        };
        var fromName = tag[(kind == TokenKind.EndTag ? "</" : "<").Length..];
        var name = fromName[..fromName.IndexOfAny(" \t\n/>")];
        return new XmlToken(kind, start, position, name.ToString());
    }

    private XmlToken? ReadDeclaration(int length)
    {
        var start = position;
        var isEntity = IsAt("<!ENTITY");
        position += length;
        return isEntity ? new XmlToken(TokenKind.EntityDeclaration, start, position) : null;
    }

    private bool IsAt(string opening) => Remaining.StartsWith(opening, StringComparison.OrdinalIgnoreCase);

    private int MatchLength(Regex pattern)
    {
        var matches = pattern.EnumerateMatches(Remaining);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    private int FindTerminator(string terminator)
    {
        if (missingTerminators.Contains(terminator))
        {
            return -1;
        }

        var index = text.IndexOf(terminator, position, end - position, StringComparison.Ordinal);
        if (index < 0)
        {
            missingTerminators.Add(terminator);
        }

        return index;
    }

    [GeneratedRegex($"^</?{TagName}(?>({TagValue}|[^<>])*)>", RegexOptions.ExplicitCapture)]
    private static partial Regex Tag();

    [GeneratedRegex($"^<({ProcessingInstruction}|{MarkupDeclaration})", RegexOptions.ExplicitCapture)]
    private static partial Regex Declaration();

    [GeneratedRegex($@"{AttributeName}\s*=\s*{AttributeValue}", RegexOptions.ExplicitCapture)]
    private static partial Regex Attribute();
}
