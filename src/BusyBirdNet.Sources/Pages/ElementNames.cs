using System.Text.RegularExpressions;
using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Pages;

/// <summary>What a page's classes and ids say, and which of them will still be there tomorrow.</summary>
internal static partial class ElementNames
{
    private const int MaxClassesRead = 30;
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    // Words alone. A digit or a jumble of cases is an item's number, or a hash that changes with each build.
    private const string Word = "[A-Za-z][a-z]{0,19}([A-Z][a-z]{2,19}){0,3}";
    private const string State =
        "active|current|selected|first|last|odd|even|new|sticky|featured|pinned|visible|hidden";
    private const string Varying = "(category|tag|author|format|status|is|has|css|sc|jsx|svelte|astro)-.*";

    private const string Navigation = @"nav(bar|igation)?|menu|(sub|main|top|mega)(menu|nav)|dropdown|breadcrumbs?|toc";
    private const string Aside =
        "sidebar|footer|related|share|social|comments?|pagination|pager|tags|cookies?|blogroll";

    /// <summary>Those that name an item come first.</summary>
    public static IEnumerable<string> StableClasses(IElement element) =>
        element.ClassList.Take(MaxClassesRead).Where(IsStable).OrderBy(name => !ItemWord().IsMatch(name));

    /// <summary>An item's id is often its title, so only that of a container counts.</summary>
    public static string? StableId(IElement element)
    {
        var isContainer = element.LocalName is "div" or "section" or "main" or "aside" or "ul" or "ol" or "table";
        return isContainer && element.Id is { } id && IsStable(id) && id.Count('-') < 2 ? id : null;
    }

    /// <summary>Whether the element says that it is a menu, a sidebar or the like.</summary>
    public static bool IsFurniture(IElement element)
    {
        var isLandmark =
            element.LocalName is "nav" or "aside" or "footer" or "menu"
            || element is { LocalName: "header", ParentElement.LocalName: "body" }
            || element.GetAttribute("role") is "navigation" or "complementary" or "contentinfo" or "menu" or "banner";
        var mayBeNamed = element.LocalName is not ("html" or "body" or "main" or "article");
        var names = element.ClassList.Take(MaxClassesRead).Append(element.Id ?? "").Where(IsStable);
        return isLandmark
            || (mayBeNamed && names.Any(name => FurnitureWord().IsMatch(name) && !Layout().IsMatch(name)));
    }

    private static bool IsStable(string name) => Words().IsMatch(name) && !Passing().IsMatch(name);

    [GeneratedRegex($@"^{Word}([-_]{{1,2}}{Word}){{0,4}}\z", RegexOptions.ExplicitCapture)]
    private static partial Regex Words();

    [GeneratedRegex($"^({Varying}|(.*[-_])?({State}))$", AnyCase)]
    private static partial Regex Passing();

    [GeneratedRegex("post|entry|item($|[^s])|card|article|story|news|teaser|title|list", AnyCase)]
    private static partial Regex ItemWord();

    [GeneratedRegex($"(^|[-_])({Navigation}|{Aside})($|[-_])", AnyCase)]
    private static partial Regex FurnitureWord();

    // As in "content-with-sidebar", which is the name of what stands beside the furniture.
    [GeneratedRegex("(^|[-_])(with|no|content|layout|page)[-_].*sidebar", AnyCase)]
    private static partial Regex Layout();
}
