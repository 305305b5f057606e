using System.Buffers;
using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>How much there is to see in an element.</summary>
/// <param name="Letters">Characters other than spaces.</param>
internal readonly record struct Extent(int Letters, int Icons, int Pictures, bool HasTable)
{
    public bool IsEmpty => Letters + Icons + Pictures == 0;

    public Extent Plus(Extent other) =>
        new(Letters + other.Letters, Icons + other.Icons, Pictures + other.Pictures, HasTable || other.HasTable);
}

/// <summary>Measures every element that can be seen, in one pass, as tables are nested many deep.</summary>
internal sealed class VisibleContent
{
    private readonly Dictionary<IElement, Extent> extents = new(ReferenceEqualityComparer.Instance);
    private readonly HiddenContent hidden;
    private bool hasMetText;

    public VisibleContent(IDocument document, IElement body)
    {
        hidden = new HiddenContent(document);
        Measure(body, isInLink: false);
    }

    /// <summary>Spaces, and the characters without width that pad a preheader.</summary>
    public static SearchValues<char> Blanks { get; } =
        SearchValues.Create(
            " \t\r\n\f\u00A0\u00AD\u034F\u2002\u2003\u2007\u2009\u200A\u200B\u200C\u200D\u2060\u2800\uFEFF"
        );

    public Extent this[IElement element] => extents.GetValueOrDefault(element);

    public bool Includes(IElement element) => extents.ContainsKey(element);

    // It goes from the end to the start, and so knows of each image whether text follows.
    private Extent Measure(IElement element, bool isInLink)
    {
        var extent = default(Extent);
        if (element.LocalName == "img")
        {
            var image = MailImage.Of(element);
            if (image.IsTracker(isAfterText: !hasMetText && !isInLink))
            {
                return extent;
            }

            extent = image.IsIcon ? extent with { Icons = 1 } : extent with { Pictures = 1 };
        }

        foreach (var node in element.ChildNodes.Reverse())
        {
            if (node is IText text)
            {
                var letters = text.Length - text.Data.AsSpan().CountAny(Blanks);
                extent = extent with { Letters = extent.Letters + letters };
                hasMetText |= letters > 0;
            }
            else if (node is IElement child && !hidden.Includes(child))
            {
                extent = extent.Plus(Measure(child, isInLink || element.LocalName == "a"));
            }
        }

        extents[element] = extent;
        return element.LocalName == "table" ? extent with { HasTable = true } : extent;
    }
}
