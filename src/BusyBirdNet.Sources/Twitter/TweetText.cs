using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>A tweet's text unescaped. Its entities count code points of the escaped text, and are moved to match.</summary>
internal sealed partial class TweetText
{
    private readonly TextOffsets escaped;
    private readonly List<int> escapeEnds = [0];
    private readonly List<int> savedBefore = [0];

    public TweetText(string written)
    {
        escaped = TextOffsets.CodePoints(written);
        Text = Escape()
            .Replace(written, match =>
            {
                escapeEnds.Add(match.Index + match.Length);
                savedBefore.Add(savedBefore[^1] + match.Length - 1);
                return match.Value switch
                {
                    "&lt;" => "<",
                    "&gt;" => ">",
                    "&quot;" => "\"",
                    _ => "&",
                };
            });
    }

    public string Text { get; }

    /// <summary>Where a pair of indices now lies, in string indices; null if it is no range of the text.</summary>
    public (int Start, int End)? RangeOf(JsonElement indices) =>
        indices.ValueKind == JsonValueKind.Array
        && indices.GetArrayLength() == 2
        && escaped.ToRange(indices[0].WholeNumber(), indices[1].WholeNumber()) is var (start, end)
        && (Moved(start), Moved(end)) is var (from, to)
        && from < to
        && to <= Text.Length
            ? (from, to)
            : null;

    [GeneratedRegex("&(lt|gt|amp|quot);")]
    private static partial Regex Escape();

    private int Moved(int index) =>
        index - savedBefore[escapeEnds.BinarySearch(index) is var at && at >= 0 ? at : ~at - 1];
}
