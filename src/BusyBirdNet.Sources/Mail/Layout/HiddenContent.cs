using System.Text.RegularExpressions;
using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>
/// Tells what a mail program would not show in a wide window: the preheader, and the copies that are for phones.
/// </summary>
internal sealed partial class HiddenContent
{
    private static readonly string[] UnshownElements =
    [
        "style",
        "script",
        "title",
        "template",
        "svg",
        "select",
        "textarea",
        "xml",
    ];

    private readonly HashSet<string> hiddenSelectors = [];

    public HiddenContent(IDocument document)
    {
        foreach (var sheet in document.QuerySelectorAll("style"))
        {
            if (sheet.GetAttribute("media") is null or "all" or "screen")
            {
                ReadRules(Comment().Replace(sheet.TextContent, ""));
            }
        }
    }

    public bool Includes(IElement element)
    {
        if (UnshownElements.Contains(element.LocalName))
        {
            return true;
        }

        // Layouts set a font of no size on their frames, and a real one further in.
        var style = InlineStyle.Of(element);
        var isTinyText = element.FirstElementChild is null && element.HasChildNodes && style.Number("font-size") <= 1;
        return element.HasAttribute("hidden")
            || style.Hides
            || isTinyText
            || (style["display"] is null && IsHiddenByRule(element));
    }

    [GeneratedRegex(@"/\*.*?(\*/|\z)|<!--|-->", RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex Comment();

    private bool IsHiddenByRule(IElement element)
    {
        if (hiddenSelectors.Count == 0)
        {
            return false;
        }

        var classes = element.ClassName?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        var names = classes.Select(name => $".{name}").Append($"#{element.Id}");
        return names.Any(name => hiddenSelectors.Contains(name) || hiddenSelectors.Contains(element.LocalName + name));
    }

    /// <summary>Reads the rules at the top level. Those within <c>@media</c> are for some other window.</summary>
    private void ReadRules(string sheet)
    {
        var depth = 0;
        var ruleStart = 0;
        var blockStart = 0;
        for (var index = 0; index < sheet.Length; index++)
        {
            switch (sheet[index])
            {
                case '{':
                    blockStart = depth == 0 ? index : blockStart;
                    depth++;
                    break;
                case '}' when depth > 1:
                    depth--;
                    break;
                case '}' when depth == 1:
                    ReadRule(sheet[ruleStart..blockStart].Trim(), sheet[(blockStart + 1)..index]);
                    depth = 0;
                    ruleStart = index + 1;
                    break;
                case ';' when depth == 0:
                    ruleStart = index + 1;
                    break;
            }
        }
    }

    private void ReadRule(string selectorList, string declarations)
    {
        if (selectorList.StartsWith('@'))
        {
            return;
        }

        var style = new InlineStyle(declarations);
        var selectors = selectorList.Split(',', StringSplitOptions.TrimEntries);
        if (style.Hides)
        {
            hiddenSelectors.UnionWith(selectors);
        }
        else if (style["display"] is not null)
        {
            hiddenSelectors.ExceptWith(selectors);
        }
    }
}
