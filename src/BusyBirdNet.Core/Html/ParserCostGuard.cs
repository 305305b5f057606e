using AngleSharp.Dom;
using AngleSharp.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>Stops the parser, by throwing, once the tree is too deep or has too many elements or copies.</summary>
internal sealed class ParserCostGuard(int maxElements, int maxDepth)
{
    private const int MaxCopiedAttributes = 200_000;
    private const int MaxCopiedElements = 20_000;

    // The cut leaves room for what the sanitiser adds, so that its result is not cut again.
    private readonly int elementsBeforeCut = maxElements * 9 / 10;

    private IElement? previous;
    private int previousDepth;
    private int copiedElements;
    private int createdElements;
    private int mostAttributes;

    /// <summary>Where the document is to be cut if it has too many elements.</summary>
    public int CutIndex { get; private set; }

    public bool HasTooManyElements => createdElements > maxElements;

    // The parser reports an element before placing it in the tree, and does not report copies at all. So the
    // previous element is measured instead, and any unreported elements above or below it are counted as copies.
    public void OnElementCreated(IElement created, TextPosition position)
    {
        var depth = 0;
        for (var ancestor = previous; ancestor is not null; ancestor = ancestor.ParentElement)
        {
            depth++;
        }

        for (var child = previous?.LastElementChild; child is not null; child = child.LastElementChild)
        {
            copiedElements++;
        }

        copiedElements += Math.Max(0, depth - previousDepth - 1);
        mostAttributes = Math.Max(mostAttributes, previous?.Attributes.Length ?? 0);
        createdElements++;
        if (createdElements <= elementsBeforeCut)
        {
            CutIndex = Math.Max(CutIndex, position.Index);
        }

        var hasTooManyCopies =
            copiedElements > MaxCopiedElements || (long)copiedElements * mostAttributes > MaxCopiedAttributes;
        if (depth > maxDepth || hasTooManyCopies || HasTooManyElements)
        {
            throw new InsufficientExecutionStackException();
        }

        previous = created;
        previousDepth = depth;
    }
}
