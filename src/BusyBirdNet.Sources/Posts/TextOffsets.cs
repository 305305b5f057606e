using System.Text;

namespace BusyBirdNet.Sources.Posts;

/// <summary>Converts between a string's indices and offsets in the unit in which a network counts.</summary>
internal sealed class TextOffsets
{
    // Both lists have an entry for the start of each character, and one for the end of the text.
    private readonly List<int> indices = [0];
    private readonly List<int> offsets = [0];

    private TextOffsets(string text, Func<Rune, int> width)
    {
        foreach (var rune in text.EnumerateRunes())
        {
            indices.Add(indices[^1] + rune.Utf16SequenceLength);
            offsets.Add(offsets[^1] + width(rune));
        }
    }

    public static TextOffsets CodePoints(string text) => new(text, _ => 1);

    public static TextOffsets Utf8Bytes(string text) => new(text, rune => rune.Utf8SequenceLength);

    /// <summary>Returns null if the range is empty, lies outside the text or splits a character.</summary>
    public (int Start, int End)? ToRange(int? from, int? to)
    {
        if (from is null || to is null || from >= to)
        {
            return null;
        }

        var start = offsets.BinarySearch(from.Value);
        var end = offsets.BinarySearch(to.Value);
        return start >= 0 && end >= 0 ? (indices[start], indices[end]) : null;
    }

    /// <summary>An index inside a character gives the offset of that character's start.</summary>
    public int ToOffset(int index)
    {
        var found = indices.BinarySearch(index);
        var character = found >= 0 ? found : ~found - 1;
        return offsets[character];
    }
}
