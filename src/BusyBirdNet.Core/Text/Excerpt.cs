using System.Text;

namespace BusyBirdNet.Core.Text;

/// <summary>Shortens outside text for showing on one line.</summary>
public static class Excerpt
{
    private const int MaxQuoteLength = 80;

    /// <summary>Outside text made fit for a message or a log line: short, on one line and in quotes.</summary>
    public static string Quote(string text) => $"'{Line(text, MaxQuoteLength)}'";

    /// <summary>At most <paramref name="length"/> UTF-16 units, and never half of a pair.</summary>
    public static string Start(string text, int length)
    {
        if (text.Length <= length)
        {
            return text;
        }

        var splitsPair = length > 0 && char.IsHighSurrogate(text[length - 1]);
        return text[..(splitsPair ? length - 1 : length)];
    }

    /// <summary>As <see cref="Start"/>, with an ellipsis if something is missing.</summary>
    public static string Truncate(string text, int length) => text.Length <= length ? text : Start(text, length) + "…";

    /// <summary>At most <paramref name="length"/> code points, with control characters as spaces.</summary>
    public static string Line(string text, int length)
    {
        var isShortPrintableAscii = text.Length <= length && !text.AsSpan().ContainsAnyExceptInRange(' ', '~');
        if (isShortPrintableAscii)
        {
            return text;
        }

        var line = new StringBuilder();
        var codePoints = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            if (codePoints == length)
            {
                return line.Append('…').ToString();
            }

            line.Append(Rune.IsControl(rune) ? " " : rune.ToString());
            codePoints++;
        }

        return line.ToString();
    }
}
