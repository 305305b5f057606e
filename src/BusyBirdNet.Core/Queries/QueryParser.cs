using System.Text;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>
/// Parses a query by recursive descent. Terms side by side must all match, <c>OR</c> binds looser, <c>-</c> negates and
/// brackets group.
/// </summary>
internal sealed class QueryParser(string text, bool findsWordForms = false)
{
    private const int MaxLength = 4_000;
    private const int MaxDepth = 30;
    private const int ErrorExcerptLength = 20;

    private int position;

    private bool AtEnd => position >= text.Length;

    private char Current => AtEnd ? '\0' : text[position];

    public Query Parse()
    {
        if (text.Length > MaxLength)
        {
            throw Error(MaxLength, $"it is longer than the limit of {MaxLength} characters");
        }

        var query = ParseAlternatives(depth: 0);
        if (!AtEnd)
        {
            throw Error(position, "this bracket closes nothing");
        }

        return query;
    }

    // Phones and word processors curl the quotes.
    private static bool IsQuote(char character) => character is '"' or '“' or '”' or '„';

    private static Query WithWordForms(Query term) =>
        term is Phrase phrase && WordForms.Of(phrase.Words.Trim()) is { } forms
            ? new InflectedWord(forms, phrase.InTitle)
            : term;

    private static IReadOnlyList<Query> CheapFirst(List<Query> parts) => [.. parts.OrderBy(part => !part.IsCheap)];

    private Query ParseAlternatives(int depth)
    {
        List<Query> parts = [ParseConjunction(depth)];
        while (SkipKeyword("OR"))
        {
            parts.Add(ParseConjunction(depth));
        }

        return parts.Count == 1 ? parts[0] : new AnyOf(CheapFirst(parts));
    }

    private Query ParseConjunction(int depth)
    {
        var parts = new List<Query>();
        while (!MoveToKeyword("OR") && !AtEnd && Current != ')')
        {
            if (parts.Count > 0)
            {
                SkipKeyword("AND");
            }

            parts.Add(ParseOperand(depth));
        }

        if (parts.Count == 0)
        {
            throw Error(position, "a word or a field is missing here");
        }

        return parts.Count == 1 ? parts[0] : new AllOf(CheapFirst(parts));
    }

    private Query ParseOperand(int depth)
    {
        SkipSpace();
        if (depth > MaxDepth)
        {
            throw Error(position, $"it is nested deeper than the limit of {MaxDepth}");
        }

        return Current switch
        {
            '-' => ParseNegation(depth),
            '(' => ParseGroup(depth),
            _ => ParseTerm(),
        };
    }

    private Negated ParseNegation(int depth)
    {
        var minus = position;
        position++;
        if (AtEnd || char.IsWhiteSpace(Current))
        {
            throw Error(minus, "a minus must stand directly before what it excludes");
        }

        return new Negated(ParseOperand(depth + 1));
    }

    private Query ParseGroup(int depth)
    {
        var openingBracket = position;
        position++;
        var inner = ParseAlternatives(depth + 1);
        if (AtEnd)
        {
            throw Error(openingBracket, "this bracket is never closed");
        }

        position++;
        return inner;
    }

    private Query ParseTerm()
    {
        var field = ReadField();
        var valueStart = position;
        try
        {
            var allowsRegex = field is "" or "title";
            if (allowsRegex && Current == '/')
            {
                return QueryTerms.ParseRegex(ReadRegex(), inTitle: field == "title");
            }

            var isQuoted = IsQuote(Current);
            var value = isQuoted ? ReadDelimited("quote", IsQuote, keepEscapes: false) : ReadBareWord();
            var term = QueryTerms.Parse(field, value, isQuoted);
            return findsWordForms && !isQuoted ? WithWordForms(term) : term;
        }
        catch (FormatException exception)
        {
            throw Error(valueStart, exception.Message);
        }
    }

    /// <summary>Reads a field's name and its colon. Returns "" and stays in place if the term has no field.</summary>
    private string ReadField()
    {
        var nameLength = text.Skip(position).TakeWhile(char.IsAsciiLetter).Count();
        var afterName = text.AsSpan(position + nameLength);
        if (!afterName.StartsWith(':'))
        {
            return "";
        }

        var name = text.Substring(position, nameLength).ToLowerInvariant();
        // These are common words, so they are fields only before a number, and nothing is corrected to them.
        var isCount = Reception.Fields.Contains(name) && afterName[1..].TrimStart("<>=") is [>= '0' and <= '9', ..];
        if (QueryTerms.Fields.Contains(name) || isCount)
        {
            position += nameLength + 1;
            return name;
        }

        // A colon is also ordinary text, as in "https://" or "note: ".
        var looksLikeField = afterName.Length > 1 && afterName[1] is not ('/' or ' ');
        if (looksLikeField && Spelling.Nearest(name, QueryTerms.Fields) is { } suggestion)
        {
            throw Error(position, $"there is no field {name}:; did you mean {suggestion}:, or the text in quotes");
        }

        return "";
    }

    private string ReadRegex()
    {
        var pattern = ReadDelimited("regex", character => character == '/', keepEscapes: true);

        // The flag is allowed but changes nothing, as case is always ignored.
        if (Current == 'i')
        {
            position++;
        }

        if (!AtEnd && !char.IsWhiteSpace(Current) && Current != ')')
        {
            throw Error(
                position,
                "a regex ends at its second slash; write \\/ for a slash in it, or put a path in quotes"
            );
        }

        return pattern;
    }

    private string ReadBareWord()
    {
        var start = position;
        while (!AtEnd && !char.IsWhiteSpace(Current) && Current is not ('(' or ')') && !IsQuote(Current))
        {
            position++;
        }

        return text[start..position];
    }

    /// <summary>Reads from an opening delimiter past the closing one, and returns what lies between.</summary>
    /// <param name="subject">What is being read, for an error.</param>
    private string ReadDelimited(string subject, Func<char, bool> isClosing, bool keepEscapes)
    {
        var opening = position;
        position++;
        var value = new StringBuilder();
        while (!AtEnd && !isClosing(Current))
        {
            var isEscape = Current == '\\' && position + 1 < text.Length;
            if (isEscape)
            {
                value.Append(keepEscapes ? "\\" : "");
                position++;
            }

            value.Append(Current);
            position++;
        }

        if (AtEnd)
        {
            throw Error(opening, $"this {subject} is never closed");
        }

        position++;
        return value.ToString();
    }

    private void SkipSpace()
    {
        while (char.IsWhiteSpace(Current))
        {
            position++;
        }
    }

    /// <summary>Skips white space, and says whether the keyword follows as a whole word.</summary>
    private bool MoveToKeyword(string keyword)
    {
        SkipSpace();
        if (!text.AsSpan(position).StartsWith(keyword))
        {
            return false;
        }

        var end = position + keyword.Length;
        return end == text.Length || char.IsWhiteSpace(text[end]) || text[end] is '(' or ')' or '"';
    }

    private bool SkipKeyword(string keyword)
    {
        if (!MoveToKeyword(keyword))
        {
            return false;
        }

        position += keyword.Length;
        return true;
    }

    private RefusedException Error(int index, string problem)
    {
        var character = text[..index].EnumerateRunes().Count() + 1;
        var context = index < text.Length ? $"at '{Excerpt.Line(text[index..], ErrorExcerptLength)}'" : "its end";
        return new RefusedException($"The query has an error at character {character}, {context}: {problem}.");
    }
}
