using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Pages;

/// <summary>One item of a page's list.</summary>
/// <param name="Element">What the item selector matched.</param>
/// <param name="Link">Null if the item has no page of its own.</param>
/// <param name="ReadBody">Gives its HTML, not yet sanitised. That is costly, and only new items need it.</param>
internal sealed record PageEntry(
    IElement Element,
    string Title,
    Uri? Link,
    DateTimeOffset? Date,
    Func<string?> ReadBody
)
{
    /// <summary>The element that has the link.</summary>
    public IElement? Anchor { get; init; }

    /// <summary>The title is marked up as one, and is not just a link's text.</summary>
    public bool HasHeading { get; init; }

    /// <summary>The start of all that the item shows.</summary>
    public string Text { get; init; } = "";

    /// <summary>The same wherever the item stands in the list, and however its link is tracked.</summary>
    public string Key => field ??= Link is null ? $"{Title} {Date?.ToUnixTimeSeconds()}" : LinkKeys.Of(Link);
}
