using System.Globalization;
using System.Text;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The units in which networks count a post.</summary>
internal static class TextLength
{
    public static int CodePoints(string text) => text.EnumerateRunes().Count();

    public static int Graphemes(string text) => new StringInfo(text).LengthInTextElements;

    /// <summary>The text with each address as long as the network takes every address to be.</summary>
    public static string WithLinksOf(string text, int length)
    {
        var (counted, done) = (new StringBuilder(), 0);
        foreach (var (start, end) in Links.InText(text))
        {
            counted.Append(text, done, start - done).Append('x', length);
            done = end;
        }

        return counted.Append(text, done, text.Length - done).ToString();
    }
}
