using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Articles;

/// <summary>What an element is for.</summary>
[Flags]
internal enum Roles
{
    None = 0,
    ArticleBody = 1,

    /// <summary>The summary that many papers set between the headline and the text.</summary>
    Standfirst = 2,
    Caption = 4,

    /// <summary>A slide show or a player, whose text is mostly that of its controls.</summary>
    Gallery = 8,

    /// <summary>Code, a formula or an embedded post, in which names and phrases mean something else.</summary>
    Quoted = 16,
    Footnotes = 32,
}

/// <summary>Reads an element's purpose from its tag, classes and id. No word here belongs to one site.</summary>
internal static partial class ElementRoles
{
    private const int MaxNamesLength = 500;
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    // Classes that say nothing of what an element is for: "tag-social", "has-sidebar", and the "widget" that page
    // builders call every block.
    private const string SubjectClass = @"(tag|category|topic)-(?!list|links|cloud)\S+";
    private const string SurroundingsClass = @"(\S+[-_])?(has|with|no|is|not)[-_]\S+";
    private const string PageBuilderClass = @"(elementor|so|siteorigin)-widget(?=[-\s]|$)";

    private static readonly string[] Attributes = ["class", "id", "role", "itemprop", "data-testid", "data-component"];

    /// <summary>The values of the attributes that name the element.</summary>
    public static string NamesOf(PageNode node)
    {
        if (node.Element is not { Attributes.Length: > 0 })
        {
            return "";
        }

        // A heading's id is made from its words, and so is that of its section.
        var isNamedByWords = node.IsHeading || node is { Name: "section", Children: [{ IsHeading: true }, ..] };
        var values = Attributes.Where(name => name != "id" || !isNamedByWords).Select(name => node[name]);
        var names = string.Join(' ', values);
        return UntellingClass().Replace(names[..Math.Min(names.Length, MaxNamesLength)], "");
    }

    public static Roles Of(PageNode node)
    {
        Roles IfNamed(Regex name, Roles role) => name.IsMatch(node.Names) ? role : Roles.None;

        var byTag = node.Name switch
        {
            "figcaption" => Roles.Caption,
            "pre" or "code" or "math" => Roles.Quoted,
            "blockquote" => IfNamed(EmbedName(), Roles.Quoted),
            _ => Roles.None,
        };
        return byTag
            | IfNamed(BodyName(), Roles.ArticleBody)
            | IfNamed(StandfirstName(), Roles.Standfirst)
            | IfNamed(CaptionName(), Roles.Caption)
            | IfNamed(GalleryName(), Roles.Gallery)
            | IfNamed(FootnoteName(), Roles.Footnotes);
    }

    [GeneratedRegex($@"(?<!\S)({SubjectClass}|{SurroundingsClass}|{PageBuilderClass})", RegexOptions.ExplicitCapture)]
    private static partial Regex UntellingClass();

    [GeneratedRegex("(article|entry|post|story|news|blog)[-_]*(body|content|text)|body[-_]*(text|copy)", Options)]
    private static partial Regex BodyName();

    [GeneratedRegex(@"standfirst|(\b|_)(lead|lede|dek|intro|chapo|vorspann|summary|abstract|excerpt|teaser)", Options)]
    private static partial Regex StandfirstName();

    [GeneratedRegex("caption", Options)]
    private static partial Regex CaptionName();

    [GeneratedRegex("gallery|galerie|slideshow|carousel|slider|player|video-", Options)]
    private static partial Regex GalleryName();

    [GeneratedRegex("tweet|-(embed|media)", Options)]
    private static partial Regex EmbedName();

    [GeneratedRegex("footnote|endnote|references", Options)]
    private static partial Regex FootnoteName();
}
