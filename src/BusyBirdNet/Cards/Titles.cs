using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cards;

internal static class Titles
{
    /// <summary>Where the text goes on after the title. A feed's text repeats its title first, for clients that show nothing else.</summary>
    public static int BodyStart(this JsonElement status)
    {
        var (title, text) = (status.Field("busybird").Text("title"), status.PlainText());
        if (title is null || !(text == title || text.StartsWith(title + "\n", StringComparison.Ordinal)))
        {
            return 0;
        }

        var body = text.AsSpan(title.Length).TrimStart();
        return body.Repeats(title) ? text.Length : text.Length - body.Length;
    }

    /// <summary>Whether it says the title and no more, however it is spaced.</summary>
    public static bool Repeats(this ReadOnlySpan<char> body, string title) =>
        body.Length <= 2 * title.Length
        && body.ToString()
            .Where(letter => !char.IsWhiteSpace(letter))
            .SequenceEqual(title.Where(letter => !char.IsWhiteSpace(letter)));
}
