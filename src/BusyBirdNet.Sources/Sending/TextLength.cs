using System.Globalization;
using System.Text;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The units in which networks count a post.</summary>
internal static class TextLength
{
    public static int CodePoints(string text) => text.EnumerateRunes().Count();

    public static int Graphemes(string text) => new StringInfo(text).LengthInTextElements;

    /// <summary>Replaces each address with filler of this length, for networks that count them all alike.</summary>
    public static string WithFixedLengthLinks(string text, int length)
    {
        var result = new StringBuilder();
        var copiedTo = 0;
        foreach (var (start, end) in Links.InText(text))
        {
            result.Append(text, copiedTo, start - copiedTo).Append('x', length);
            copiedTo = end;
        }

        return result.Append(text, copiedTo, text.Length - copiedTo).ToString();
    }
}
