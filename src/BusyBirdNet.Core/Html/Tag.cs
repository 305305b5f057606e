using System.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>An element with what it holds: far lighter than a DOM's, as every status needs two trees of them.</summary>
internal sealed class Tag(string name, Tag? parent)
{
    private List<(string Name, string Value)>? attributes;

    public string Name => name;

    public Tag? Parent => parent;

    /// <summary>Tags and texts. No text is empty.</summary>
    public List<object> Children { get; } = [];

    public IReadOnlyList<(string Name, string Value)> Attributes => (IReadOnlyList<(string, string)>?)attributes ?? [];

    /// <summary>An attribute's value. Setting null adds none.</summary>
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
        set
        {
            if (value is not null)
            {
                (attributes ??= []).Add((attribute, value));
            }
        }
    }

    public bool HasClass(string wanted) =>
        this["class"] is { } classes
        && classes.Contains(wanted, StringComparison.Ordinal)
        && classes.Split(' ', '\t', '\n', '\f', '\r').Contains(wanted);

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

    public StringBuilder AppendText(StringBuilder text)
    {
        foreach (var child in Children)
        {
            _ = child is Tag tag ? tag.AppendText(text) : text.Append((string)child);
        }

        return text;
    }
}
