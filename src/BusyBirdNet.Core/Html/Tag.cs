using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>An element and its content. It is far lighter than a DOM's, as every status needs two trees.</summary>
internal sealed class Tag(string name, Tag? parent)
{
    private List<(string Name, string Value)>? attributes;

    public string Name { get; set; } = name;

    public Tag? Parent => parent;

    /// <summary>Each is a <see cref="Tag"/> or a string that is not empty.</summary>
    public List<object> Children { get; } = [];

    public IEnumerable<Tag> ChildTags => Children.OfType<Tag>();

    public IReadOnlyList<(string Name, string Value)> Attributes => (IReadOnlyList<(string, string)>?)attributes ?? [];

    /// <summary>An attribute's value, or null.</summary>
    public string? this[string attribute]
    {
        get
        {
            for (var i = 0; i < attributes?.Count; i++)
            {
                if (attributes[i].Name == attribute)
                {
                    return attributes[i].Value;
                }
            }

            return null;
        }
    }

    /// <summary>Adds the attribute, unless its value is null.</summary>
    public void AddAttribute(string attribute, string? value)
    {
        if (value is not null)
        {
            attributes ??= [];
            attributes.Add((attribute, value));
        }
    }

    public bool HasClass(string className)
    {
        // The search for a substring spares most elements the split.
        var classes = this["class"];
        if (classes is null || !classes.Contains(className, StringComparison.Ordinal))
        {
            return false;
        }

        return classes.Split(' ', '\t', '\n', '\f', '\r').Contains(className);
    }

    public Tag AddTag(string childName)
    {
        var child = new Tag(childName, this);
        Children.Add(child);
        return child;
    }

    public void AddText(string text)
    {
        if (text.Length > 0)
        {
            Children.Add(text);
        }
    }

    /// <summary>All the tags under this one, in the order of their markup.</summary>
    public List<Tag> Descendants()
    {
        var tags = new List<Tag>();
        AddDescendantsTo(tags);
        return tags;
    }

    /// <summary>All the text under this tag.</summary>
    public string AllText()
    {
        var text = new StringBuilder();
        AppendTextTo(text);
        return text.ToString();
    }

    private void AddDescendantsTo(List<Tag> tags)
    {
        foreach (var child in Children)
        {
            if (child is Tag tag)
            {
                tags.Add(tag);
                tag.AddDescendantsTo(tags);
            }
        }
    }

    private void AppendTextTo(StringBuilder text)
    {
        foreach (var child in Children)
        {
            if (child is Tag tag)
            {
                tag.AppendTextTo(text);
            }
            else
            {
                text.Append((string)child);
            }
        }
    }
}
