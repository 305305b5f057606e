using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Articles;

/// <summary>An element or a text of a page, with measures of what it holds.</summary>
/// <param name="element">Null for a text, and for a paragraph that the page only implies.</param>
internal sealed class PageNode(string name, IElement? element = null)
{
    public const string TextName = "#text";

    // A paragraph that is neither long nor a sentence may be a list's item, but is more often a label.
    private const double WorthOfFragment = 0.25;
    private const int ProseLengthWithoutPunctuation = 120;
    private const int MinSentenceLength = 25;
    private const double ShareOfOneLink = 0.85;

    private Roles? roles;

    public string Name { get; set; } = name;

    /// <summary>Its classes, its id and the like.</summary>
    public string Names => field ??= ElementRoles.NamesOf(this);

    public IElement? Element { get; } = element;

    /// <summary>Only a text has one.</summary>
    public string OwnText { get; init; } = "";

    public PageNode? Parent { get; private set; }

    public List<PageNode> Children { get; } = [];

    /// <summary>It is laid out as a block, or holds one.</summary>
    public bool IsBlock { get; set; }

    /// <summary>A block that holds no other.</summary>
    public bool IsParagraph { get; set; }

    public bool IsHeading => Name is ['h', >= '1' and <= '6'];

    public bool IsRemoved { get; set; }

    /// <summary>Its place in the page's order, and that of the last node inside it.</summary>
    public (int First, int Last) Span { get; set; }

    /// <summary>The length of its text, by <see cref="PageText.LengthOf"/>.</summary>
    public int Length { get; private set; }

    public int LinkLength { get; private set; }

    /// <summary>The length of the text in it that reads like an article's.</summary>
    public double Prose { get; private set; }

    /// <summary>How many pictures, players and formulas it holds.</summary>
    public int Pictures { get; private set; }

    public double LinkShare => Length == 0 ? 0 : (double)LinkLength / Length;

    /// <summary>The text on one line.</summary>
    public string Text => PageText.Collapse(string.Concat(Descendants().Select(TextOf)));

    public bool IsOneLink => LinkShare > ShareOfOneLink;

    public IEnumerable<PageNode> Kept => Children.Where(child => !child.IsRemoved);

    public string? this[string attribute] => Element?.GetAttribute(attribute);

    public void Add(PageNode child)
    {
        child.Parent = this;
        Children.Add(child);
    }

    public bool Is(Roles role)
    {
        roles ??= Element is null ? Roles.None : ElementRoles.Of(this);
        return (roles & role) != Roles.None;
    }

    public bool IsWithin(Roles role) => SelfAndAncestors().Any(node => node.Is(role));

    public bool Contains(PageNode? other) =>
        other is not null && Span.First <= other.Span.First && other.Span.Last <= Span.Last;

    /// <summary>From its parent outwards.</summary>
    public IEnumerable<PageNode> Ancestors()
    {
        for (var ancestor = Parent; ancestor is not null; ancestor = ancestor.Parent)
        {
            yield return ancestor;
        }
    }

    /// <summary>This node and what it keeps, in order. A node that is removed meanwhile is not entered.</summary>
    public IEnumerable<PageNode> Descendants()
    {
        var waiting = new Stack<PageNode>([this]);
        while (waiting.TryPop(out var node))
        {
            if (node.IsRemoved)
            {
                continue;
            }

            yield return node;
            for (var index = node.Children.Count - 1; index >= 0 && !node.IsRemoved; index--)
            {
                waiting.Push(node.Children[index]);
            }
        }
    }

    public IEnumerable<PageNode> SelfAndAncestors() => Ancestors().Prepend(this);

    public IEnumerable<PageNode> Links() => Descendants().Where(IsLink);

    /// <summary>Removes all of it but its pictures.</summary>
    public void RemoveText()
    {
        foreach (var node in Descendants())
        {
            node.IsRemoved = node.Name is TextName or "br" || (node.Name == "a" && node.Pictures == 0);
        }
    }

    public IEnumerable<PageNode> Paragraphs() => Descendants().Where(node => node.IsParagraph && node.Length > 0);

    /// <summary>Brings the measures up to date, here and below.</summary>
    public void Measure() => Measure(isInLink: Ancestors().Any(IsLink));

    private static bool IsLink(PageNode node) => node.Name == "a" && node["href"] is not null;

    private static string TextOf(PageNode node) => node.IsBlock || node.Name == "br" ? " " : node.OwnText;

    private void Measure(bool isInLink)
    {
        Length = PageText.LengthOf(OwnText);
        LinkLength = isInLink && !PageText.IsAddress(OwnText) ? Length : 0;
        Pictures = Name is "img" or "video" or "audio" or "iframe" or "math" ? 1 : 0;
        Prose = 0;
        foreach (var child in Kept)
        {
            child.Measure(isInLink || IsLink(this));
            Length += child.Length;
            LinkLength += child.LinkLength;
            Pictures += child.Pictures;
            Prose += child.Prose;
        }

        if (IsParagraph && Length > 0 && !IsHeading)
        {
            Prose = (Length - LinkLength) * (1 - (LinkShare * LinkShare)) * (ReadsAsProse() ? 1 : WorthOfFragment);
        }
    }

    private bool ReadsAsProse() =>
        Length >= ProseLengthWithoutPunctuation || (Length >= MinSentenceLength && PageText.EndsSentence(Text));
}
