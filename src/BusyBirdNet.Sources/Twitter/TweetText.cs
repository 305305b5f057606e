using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>
/// A tweet's text, unescaped. A tweet's entities count code points of the escaped text, so this also moves them.
/// </summary>
internal sealed partial class TweetText
{
    private readonly TextOffsets escapedOffsets;

    // For each escape: where it ends in the escaped text, and how much shorter the text has become by then.
    private readonly List<int> escapeEnds = [0];
    private readonly List<int> removedLengths = [0];

    public TweetText(string escaped)
    {
        escapedOffsets = TextOffsets.CodePoints(escaped);
        Text = HtmlEscape().Replace(escaped, RecordAndUnescape);
    }

    public string Text { get; }

    /// <summary>Where an entity's indices lie in <see cref="Text"/>; null if they are not a range of it.</summary>
    public (int Start, int End)? RangeOf(JsonElement indices)
    {
        if (indices.ValueKind != JsonValueKind.Array || indices.GetArrayLength() != 2)
        {
            return null;
        }

        if (escapedOffsets.ToRange(indices[0].WholeNumber(), indices[1].WholeNumber()) is not { } escapedRange)
        {
            return null;
        }

        var start = ToUnescapedIndex(escapedRange.Start);
        var end = ToUnescapedIndex(escapedRange.End);
        return start < end && end <= Text.Length ? (start, end) : null;
    }

    [GeneratedRegex("&(lt|gt|amp|quot);")]
    private static partial Regex HtmlEscape();

    private string RecordAndUnescape(Match escape)
    {
        escapeEnds.Add(escape.Index + escape.Length);
        removedLengths.Add(removedLengths[^1] + escape.Length - 1);
        return escape.Value switch
        {
            "&lt;" => "<",
            "&gt;" => ">",
            "&quot;" => "\"",
            _ => "&",
        };
    }

    private int ToUnescapedIndex(int escapedIndex)
    {
        var found = escapeEnds.BinarySearch(escapedIndex);
        var lastEscapeBefore = found >= 0 ? found : ~found - 1;
        return escapedIndex - removedLengths[lastEscapeBefore];
    }
}
