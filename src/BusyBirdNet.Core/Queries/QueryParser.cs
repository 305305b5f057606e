using System.Text;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>The grammar: terms side by side must all hold, <c>OR</c> binds looser, <c>-</c> negates and brackets group.</summary>
internal sealed class QueryParser(string text)
{
    private const int MaxLength = 4_000;
    private const int MaxDepth = 30;

    private int at;

    private char Next => at < text.Length ? text[at] : '\0';

    public Query Parse()
    {
        var query =
            text.Length > MaxLength
                ? throw Error(MaxLength, $"it is longer than the limit of {MaxLength} characters")
                : Alternatives(0);
        return at < text.Length ? throw Error(at, "this bracket closes nothing") : query;
    }

    // Phones and word processors curl the quotes.
    private static bool IsQuote(char letter) => letter is '"' or '“' or '”' or '„';

    private Query Alternatives(int depth)
    {
        List<Query> parts = [Conjunction(depth)];
        while (TakeKeyword("OR"))
        {
            parts.Add(Conjunction(depth));
        }

        return parts is [var only] ? only : new AnyOf([.. parts.OrderBy(part => !part.IsCheap)]);
    }

    private Query Conjunction(int depth)
    {
        var parts = new List<Query>();
        while (!AtKeyword("OR") && at < text.Length && Next != ')')
        {
            if (parts.Count > 0)
            {
                TakeKeyword("AND");
            }

            parts.Add(Operand(depth));
        }

        return parts switch
        {
            [] => throw Error(at, "a word or a field is missing here"),
            [var only] => only,
            _ => new AllOf([.. parts.OrderBy(part => !part.IsCheap)]),
        };
    }

    private Query Operand(int depth)
    {
        SkipSpace();
        var start = at;
        if (depth > MaxDepth)
        {
            throw Error(at, $"it is nested deeper than the limit of {MaxDepth}");
        }

        if (Next is not ('-' or '('))
        {
            return Term();
        }

        if (text[at++] == '-')
        {
            return at == text.Length || char.IsWhiteSpace(Next)
                ? throw Error(start, "a minus must stand directly before what it excludes")
                : new Negated(Operand(depth + 1));
        }

        var inner = Alternatives(depth + 1);
        return at++ < text.Length ? inner : throw Error(start, "this bracket is never closed");
    }

    private Query Term()
    {
        var start = at;
        var name = text[at..(at + text.Skip(at).TakeWhile(char.IsAsciiLetter).Count())].ToLowerInvariant();
        var field = "";
        if (text.AsSpan(at + name.Length) is [':', ..] rest)
        {
            if (QueryTerms.Fields.Contains(name))
            {
                (field, at) = (name, at + name.Length + 1);
            }
            else if (rest is [_, not ('/' or ' '), ..] && Spelling.Nearest(name, QueryTerms.Fields) is { } meant)
            {
                throw Error(start, $"there is no field {name}:; did you mean {meant}:, or the text in quotes");
            }
        }

        var valueStart = at;
        var (isPattern, isQuoted) = (Next == '/' && field is "" or "title", IsQuote(Next));
        var value =
            isPattern ? Delimited(letter => letter == '/', keepEscapes: true)
            : isQuoted ? Delimited(IsQuote, keepEscapes: false)
            : Bare();
        if (isPattern && Next == 'i')
        {
            at++;
        }

        if (isPattern && at < text.Length && !char.IsWhiteSpace(Next) && Next != ')')
        {
            throw Error(at, "a regex ends at its second slash; write \\/ for a slash in it, or put a path in quotes");
        }

        try
        {
            return isPattern ? QueryTerms.Regex(value, field == "title") : QueryTerms.Make(field, value, isQuoted);
        }
        catch (FormatException fault)
        {
            throw Error(valueStart, fault.Message);
        }
    }

    private string Bare()
    {
        var start = at;
        while (at < text.Length && !char.IsWhiteSpace(Next) && Next is not ('(' or ')') && !IsQuote(Next))
        {
            at++;
        }

        return text[start..at];
    }

    private string Delimited(Func<char, bool> closes, bool keepEscapes)
    {
        var start = at++;
        var value = new StringBuilder();
        for (; at < text.Length && !closes(Next); at++)
        {
            if (Next == '\\' && at + 1 < text.Length)
            {
                value.Append(keepEscapes ? "\\" : "");
                at++;
            }

            value.Append(Next);
        }

        return at++ < text.Length
            ? value.ToString()
            : throw Error(start, $"this {(keepEscapes ? "regex" : "quote")} is never closed");
    }

    private void SkipSpace() => at = text.Length - text.AsSpan(at).TrimStart().Length;

    private bool AtKeyword(string keyword)
    {
        SkipSpace();
        var rest = text.AsSpan(at);
        return rest.StartsWith(keyword)
            && (
                rest.Length == keyword.Length
                || char.IsWhiteSpace(rest[keyword.Length])
                || rest[keyword.Length] is '(' or ')' or '"'
            );
    }

    private bool TakeKeyword(string keyword)
    {
        var found = AtKeyword(keyword);
        at += found ? keyword.Length : 0;
        return found;
    }

    private RefusedException Error(int place, string problem) =>
        new(
            $"The query has an error at character {text[..place].EnumerateRunes().Count() + 1}{(place < text.Length ? $", at '{Excerpt.Line(text[place..], 20)}'" : ", its end")}: {problem}."
        );
}
