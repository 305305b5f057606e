using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cards;

/// <summary>
/// Tells a status's title from the rest of its text. The text of a feed's item repeats the title first, for clients
/// that show nothing else.
/// </summary>
internal static class Titles
{
    /// <summary>Where the text goes on after the title; 0 if it does not start with one.</summary>
    public static int BodyStart(this JsonElement status)
    {
        var title = status.Field("busybird").Text("title");
        var text = status.PlainText();
        if (title is null || !StartsWithLine(text, title))
        {
            return 0;
        }

        var body = text.AsSpan(title.Length).TrimStart();
        return body.RepeatsTitle(title) ? text.Length : text.Length - body.Length;
    }

    /// <summary>Whether the body says the title and no more, however it is spaced.</summary>
    public static bool RepeatsTitle(this ReadOnlySpan<char> body, string title) =>
        body.Length <= 2 * title.Length && WithoutSpaces(body.ToString()).SequenceEqual(WithoutSpaces(title));

    private static bool StartsWithLine(string text, string line) =>
        text == line || text.StartsWith(line + "\n", StringComparison.Ordinal);

    private static IEnumerable<char> WithoutSpaces(string text) => text.Where(letter => !char.IsWhiteSpace(letter));
}
