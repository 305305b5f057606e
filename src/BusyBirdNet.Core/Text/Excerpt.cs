using System.Text;

namespace BusyBirdNet.Core.Text;

public static class Excerpt
{
    /// <summary>Outside text made fit for a message or a log line: short, on one line and in quotes.</summary>
    public static string Quote(string text) => $"'{Line(text, 80)}'";

    /// <summary>At most <paramref name="length"/> code points, with control characters as spaces.</summary>
    public static string Line(string text, int length)
    {
        if (text.Length <= length && !text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var line = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
        {
            if (length-- == 0)
            {
                return line.Append('…').ToString();
            }

            line.Append(Rune.IsControl(rune) ? " " : rune.ToString());
        }

        return line.ToString();
    }
}
