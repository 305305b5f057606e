using System.Collections.Frozen;
using System.Text;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>
/// Copies a formula as MathML. The copy holds only layout elements and tokens, and a token only text. Browsers parse
/// HTML within MathML by other rules, which is how markup gets past sanitisers, so none is let in.
/// </summary>
internal static partial class MathMarkup
{
    private static readonly FrozenSet<string> Tokens = AllowList.Set("mi mn mo ms mtext");

    private static readonly FrozenSet<string> Layouts = AllowList.Set(
        "mrow mfrac msqrt mroot msub msup msubsup munder mover munderover mmultiscripts mprescripts none "
            + "mtable mtr mtd mstyle mpadded mphantom mspace menclose"
    );

    private static readonly FrozenSet<string> Attributes = AllowList.Set(
        "display displaystyle mathvariant linethickness form fence separator stretchy largeop movablelimits "
            + "accent accentunder columnspan rowspan notation"
    );

    // Some feeds have lost the math element around these.
    private static readonly FrozenSet<string> Roots = AllowList.Set("math mrow mfrac msqrt mroot msub msup msubsup");

    public static bool IsToken(Tag element) => Tokens.Contains(element.Name);

    public static bool IsFormula(Tag element) => Roots.Contains(NameOf(element)) && HasSymbols(element);

    /// <summary>Whether this only draws a formula that stands beside it as MathML, as KaTeX's HTML does.</summary>
    public static bool IsFallback(Tag element)
    {
        var isDrawing =
            element.HasClass("katex-html")
            || element.HasClass("mwe-math-fallback-image-inline")
            || element.HasClass("mwe-math-fallback-image-display");
        return isDrawing && element.Parent!.ChildTags.First().ChildTags.Any(IsFormula);
    }

    /// <summary>Whether the element holds TeX for MathJax to typeset.</summary>
    public static bool IsTexScript(Tag element) =>
        element.Name == "script" && element["type"]?.StartsWith("math/", StringComparison.OrdinalIgnoreCase) == true;

    public static void CopyFormula(Tag formula, Tag to)
    {
        if (NameOf(formula) == "math")
        {
            CopyChildren(formula, AddCopy("math", formula, to));
        }
        else
        {
            Copy(formula, to.AddTag("math"));
        }
    }

    // Journals write the names with a prefix, as in mml:math.
    private static string NameOf(Tag element) => element.Name[(element.Name.IndexOf(':') + 1)..];

    private static bool IsDropped(Tag element) => AllowList.DroppedWithContent.Contains(NameOf(element));

    private static bool HasSymbols(Tag element) =>
        NameOf(element) is "mi" or "mn" or "mo" || element.ChildTags.Any(tag => !IsDropped(tag) && HasSymbols(tag));

    private static void CopyChildren(Tag from, Tag to)
    {
        foreach (var node in from.Children)
        {
            if (node is Tag element && !IsDropped(element))
            {
                Copy(element, to);
            }
            else if (node is string text && !string.IsNullOrWhiteSpace(text))
            {
                to.AddTag("mtext").AddText(text);
            }
        }
    }

    private static void Copy(Tag element, Tag to)
    {
        var name = NameOf(element);
        if (Tokens.Contains(name))
        {
            var text = new StringBuilder();
            AppendTokenText(element, text);
            AddCopy(name, element, to).AddText(text.ToString());
        }
        else if (name == "mfenced")
        {
            CopyFenced(element, to.AddTag("mrow"));
        }
        else if (name == "maction" && element.ChildTags.FirstOrDefault() is { } shown && !IsDropped(shown))
        {
            Copy(shown, to);
        }
        else
        {
            // Any other element becomes a row, as its parent tells its arguments apart by their places.
            var knownName = name == "mlabeledtr" ? "mtr" : name;
            CopyChildren(element, AddCopy(Layouts.Contains(knownName) ? knownName : "mrow", element, to));
        }
    }

    private static void AppendTokenText(Tag token, StringBuilder text)
    {
        foreach (var node in token.Children)
        {
            if (node is string letters)
            {
                text.Append(letters);
            }
            else if (node is Tag element && !IsDropped(element))
            {
                text.Append(element["alt"]);
                AppendTokenText(element, text);
            }
        }
    }

    // Browsers no longer draw mfenced, so its brackets and commas are written out.
    private static void CopyFenced(Tag fenced, Tag row)
    {
        var separators = (fenced["separators"] ?? ",")
            .EnumerateRunes()
            .Where(rune => !Rune.IsWhiteSpace(rune))
            .ToList();
        var parts = fenced.ChildTags.Where(part => !IsDropped(part)).ToList();
        row.AddTag("mo").AddText(fenced["open"] ?? "(");
        for (var index = 0; index < parts.Count; index++)
        {
            if (index > 0 && separators.Count > 0)
            {
                row.AddTag("mo").AddText(separators[Math.Min(index, separators.Count) - 1].ToString());
            }

            Copy(parts[index], row);
        }

        row.AddTag("mo").AddText(fenced["close"] ?? ")");
    }

    private static Tag AddCopy(string name, Tag original, Tag to)
    {
        var copy = to.AddTag(name);
        foreach (var (attribute, value) in original.Attributes)
        {
            var isGap = name == "mspace" && attribute == "width" && SmallLength().IsMatch(value);
            if (isGap || (Attributes.Contains(attribute) && Keyword().IsMatch(value)))
            {
                copy.AddAttribute(attribute, value);
            }
        }

        return copy;
    }

    [GeneratedRegex(@"^([a-z -]{1,40}|[0-9]{1,2}(px|pt)?)\z")]
    private static partial Regex Keyword();

    [GeneratedRegex(@"^[0-9](\.[0-9]{1,5})?em\z")]
    private static partial Regex SmallLength();
}
