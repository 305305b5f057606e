using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Files;

/// <summary>Gathers a sentence for each thing in a file that is not imported.</summary>
internal sealed class LeftOut
{
    private const int MaxNamedValues = 100;

    private readonly List<string> sentences = [];
    private int valueCount;

    public IReadOnlyList<string> Sentences =>
        valueCount > MaxNamedValues
            ? [.. sentences, $"{valueCount - MaxNamedValues} more entries were left out for the same reason."]
            : sentences;

    /// <summary>How the value begins, as in "the keys 'id', 'name'".</summary>
    public static string DescribeStart(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Object)
        {
            return value.ValueKind == JsonValueKind.String ? "a string" : value.Describe();
        }

        var keys = value.EnumerateObject().Take(3).Select(member => Excerpt.Quote(member.Name)).ToList();
        return keys.Count == 0 ? "an empty object" : $"the keys {string.Join(", ", keys)}";
    }

    /// <summary>Says something of the file as a whole, once.</summary>
    public void Note(string sentence)
    {
        if (!sentences.Contains(sentence))
        {
            sentences.Add(sentence);
        }
    }

    /// <param name="position">The value's position in its list, counted from 1.</param>
    public void Add(JsonElement value, int position)
    {
        valueCount++;
        if (valueCount > MaxNamedValues)
        {
            return;
        }

        var name = value.Text("id") is { } id ? $"The entry {Excerpt.Quote(id)}" : $"Entry {position}";
        sentences.Add($"{name} is no post or article, and was left out; it starts with {DescribeStart(value)}.");
    }
}
