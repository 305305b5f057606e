using System.Text;

namespace BusyBirdNet.Sources.Posts;

/// <summary>Converts between a string's indices and the unit in which a network counts.</summary>
internal sealed class TextOffsets
{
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

    /// <summary>Null if it is empty, lies outside the text or splits a character.</summary>
    public (int Start, int End)? ToRange(int? from, int? to) =>
        from < to
        && offsets.BinarySearch(from.Value) is >= 0 and var start
        && offsets.BinarySearch(to.Value) is >= 0 and var end
            ? (indices[start], indices[end])
            : null;

    public int ToOffset(int index) => offsets[indices.BinarySearch(index) is var at && at >= 0 ? at : ~at - 1];
}
