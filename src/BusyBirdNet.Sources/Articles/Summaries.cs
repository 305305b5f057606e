using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Articles;

/// <summary>Tells a feed of summaries from one of whole articles.</summary>
internal static class Summaries
{
    private const int MaxLength = 450;
    private const int MaxLengthIfBrokenOff = 1_200;
    private const int LengthOfEnding = 150;

    private static readonly string[] MarksOfBreak =
    [
        "…",
        "...",
        "read more",
        "continue reading",
        "weiterlesen",
        "lire la suite",
    ];

    /// <summary>Whether most of the items are short, and link to a page that may have more.</summary>
    public static bool AreMostOf(IReadOnlyList<JsonElement> statuses) => statuses.Count(IsOne) * 2 > statuses.Count;

    public static bool IsOne(JsonElement status)
    {
        // An episode or a video is whole without text.
        var busybird = status.Field("busybird");
        var hasMedia = busybird.Items("attachments").Any();
        if (FullTextStatus.PageOf(status) is null || hasMedia || busybird.Text("title") is null)
        {
            return false;
        }

        var text = FullTextStatus.OwnText(status);
        var ending = text[Math.Max(0, text.Length - LengthOfEnding)..];
        var breaksOff = MarksOfBreak.Any(mark => ending.Contains(mark, StringComparison.OrdinalIgnoreCase));
        return PageText.LengthOf(text) <= (breaksOff ? MaxLengthIfBrokenOff : MaxLength);
    }
}
