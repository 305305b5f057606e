using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>Cuts off the end of a tree whose markup would be too long.</summary>
internal sealed class TreeTrimmer
{
    private const int TagPunctuation = 5;
    private const int AttributePunctuation = 4;

    private long remaining;

    private TreeTrimmer(int maxLength) => remaining = maxLength;

    /// <summary>Returns whether anything was cut off.</summary>
    public static bool Trim(Tag root, int maxLength) => new TreeTrimmer(maxLength).TrimChildren(root);

    private bool TrimChildren(Tag parent)
    {
        var children = parent.Children;
        for (var index = 0; index < children.Count; index++)
        {
            var room = remaining;
            var length = OwnLength(children[index]);
            remaining -= length;
            if (remaining < 0)
            {
                var text = children[index] as string ?? "";
                children.RemoveRange(index, children.Count - index);
                parent.AddText(Excerpt.Start(text, (int)(text.Length * room / length)));
                return true;
            }

            if (children[index] is Tag tag && TrimChildren(tag))
            {
                children.RemoveRange(index + 1, children.Count - index - 1);
                return true;
            }
        }

        return false;
    }

    private static long OwnLength(object node)
    {
        if (node is not Tag tag)
        {
            return HtmlEscaper.ElementText.MaxLengthOf((string)node);
        }

        long length = (2 * tag.Name.Length) + TagPunctuation;
        for (var index = 0; index < tag.Attributes.Count; index++)
        {
            var (name, value) = tag.Attributes[index];
            length += name.Length + AttributePunctuation + HtmlEscaper.AttributeValue.MaxLengthOf(value);
        }

        return length;
    }
}
