using System.Text;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>Writes formulas on one line, as people type them: <c>10^3</c>, <c>(a+b)/2</c>, <c>x_1</c>.</summary>
internal static partial class MathText
{
    /// <param name="element">Sanitised MathML.</param>
    public static string Of(Tag element)
    {
        if (MathMarkup.IsToken(element))
        {
            return InvisibleOperator().Replace(element.AllText(), "").Trim();
        }

        var children = element.ChildTags.ToList();
        var parts = children.ConvertAll(Of);
        return (element.Name, parts) switch
        {
            ("mphantom", _) => "",
            ("mspace", []) => " ",
            ("mfrac", [var top, var bottom]) when HasNoLine(element) => $"{Group(top)} choose {Group(bottom)}",
            ("mfrac", [var top, var bottom]) => $"{Group(top)}/{Group(bottom)}",
            ("msqrt", _) => "√" + Group(JoinRow(children, parts)),
            ("mroot", [var radicand, var index]) => $"{Group(radicand)}^(1/{Group(index)})",
            ("msup" or "mover", [var nucleus, var above]) => Group(nucleus) + Script('^', above),
            ("msub" or "munder", [var nucleus, var below]) => Group(nucleus) + Script('_', below),
            ("msubsup" or "munderover", [var nucleus, var below, var above]) => Group(nucleus)
                + Script('_', below)
                + Script('^', above),
            ("mmultiscripts", [_, ..]) => JoinScripts(children, parts),
            ("mtable", _) => string.Join("; ", parts),
            ("mtr", _) => string.Join(", ", parts),
            _ => JoinRow(children, parts),
        };
    }

    /// <summary>The text of an HTML <c>sup</c> or <c>sub</c>, or null if it reads right without a sign.</summary>
    /// <param name="previous">The character before it.</param>
    public static string? OfScript(Tag script, string content, char previous)
    {
        if (script.Name == "sub")
        {
            // H2O is how a formula is searched for, but 101 to the base 2 is not 1012.
            return char.IsDigit(previous) ? Script('_', content) : null;
        }

        var isExponent = Exponent().IsMatch(content) && !OrdinalOrMark().IsMatch(content);
        return isExponent ? Script('^', content) : null;
    }

    private static bool HasNoLine(Tag fraction) => fraction["linethickness"] is "0" or "0px" or "0pt";

    private static string Script(char sign, string content) =>
        content.Length == 0 || Accent().IsMatch(content) ? content : sign + Group(content);

    private static string Group(string text) => Atom().IsMatch(text) ? text : $"({text})";

    /// <summary>Pairs of scripts follow the nucleus. Those after the marker are drawn before it.</summary>
    private static string JoinScripts(List<Tag> children, List<string> parts)
    {
        var marker = children.FindIndex(1, child => child.Name == "mprescripts");
        var after = marker < 0 ? parts[1..] : parts[1..marker];
        var before = marker < 0 ? [] : parts[(marker + 1)..];
        var prescripts = JoinPairs(before);
        return $"{prescripts}{(prescripts.Length > 0 ? " " : "")}{Group(parts[0])}{JoinPairs(after)}";
    }

    private static string JoinPairs(List<string> scripts) =>
        string.Concat(scripts.Select((script, index) => Script(index % 2 == 0 ? '_' : '^', script)));

    private static string JoinRow(List<Tag> children, List<string> parts)
    {
        var row = new StringBuilder();
        Tag? previous = null;
        for (var index = 0; index < parts.Count; index++)
        {
            var child = children[index];
            var isFactor =
                index + 1 < parts.Count && (children[index + 1].Name != "mo" || parts[index + 1] is "" or "(");
            var part = child.Name == "mfrac" && isFactor ? $"({parts[index]})" : parts[index];
            if (part.Length == 0)
            {
                continue;
            }

            if (previous is not null && NeedsSpace(previous, row[^1], child, part[0]))
            {
                row.Append(' ');
            }

            row.Append(part);
            previous = child;
        }

        return row.ToString();
    }

    // Neighbours must not run into one number or word, though 2x and mc are written so.
    private static bool NeedsSpace(Tag left, char last, Tag right, char first)
    {
        if (left.Name == "mtext" || right.Name == "mtext")
        {
            return true;
        }

        var isCoefficient = left.Name == "mn" || (left.Name == "mi" && left.AllText().Trim().Length == 1);
        var isProduct = isCoefficient && char.IsLetter(first) && right.Name != "mfrac";
        var endsOperand = char.IsLetterOrDigit(last) || (left.Name != "mo" && left.Name != "mrow" && last != ' ');
        return endsOperand && char.IsLetterOrDigit(first) && !isProduct;
    }

    [GeneratedRegex(@"[\u2061-\u2064]")]
    private static partial Regex InvisibleOperator();

    // One number, word or character, or something that is in brackets already.
    [GeneratedRegex(@"^([0-9]+([.,][0-9]+)*|\p{L}\p{M}*|\p{L}{3,}|.?|\p{Cs}{2}|\([^()]*\))$")]
    private static partial Regex Atom();

    [GeneratedRegex(@"^[′″‴'^ˆ~˜¯‾˙¨°\u0300-\u036F\u20D7]+$")]
    private static partial Regex Accent();

    [GeneratedRegex(@"^[-−–+(]?[\p{L}\p{N}].{0,30}$")]
    private static partial Regex Exponent();

    [GeneratedRegex(@"^(st|nd|rd|th|er|re|ère|ème|e|o|a|º|ª|TM|SM|\p{L}{3,}.*)$")]
    private static partial Regex OrdinalOrMark();
}
