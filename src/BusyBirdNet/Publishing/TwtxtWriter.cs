using System.Globalization;
using System.Text;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Publishing;

/// <summary>Writes a feed as a twtxt file.</summary>
internal static class TwtxtWriter
{
    private const int MaxTextLength = 2000;

    public static byte[] Write(PublishedFeed feed)
    {
        // A null separator splits at any white space.
        var titleWords = feed.Title.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var nick = string.Join('_', titleWords);
        var file = new StringBuilder($"# nick = {nick}\n# url = {feed.Url}\n");
        foreach (var item in feed.Items)
        {
            var text = ToOneLine($"{TextOf(item)} {item.Link}");
            if (text.Length == 0)
            {
                continue;
            }

            var author = item.Author is null ? "" : $"{ToOneLine(item.Author)}: ";
            file.Append(CultureInfo.InvariantCulture, $"{PublishedFeed.FormatTime(item.Time)}\t{author}{text}\n");
        }

        return Encoding.UTF8.GetBytes(file.ToString());
    }

    /// <summary>The text as one line of a twtxt file, where U+2028 stands for a line break.</summary>
    public static string ToOneLine(string text) =>
        XmlText.Clean(text).Trim().ReplaceLineEndings("\u2028").Replace('\t', ' ');

    private static string TextOf(PublishedItem item)
    {
        // The text of an article, or a text behind a warning, is left to its link.
        var heading = item.Title ?? item.Warning;
        if (heading is not null && item.Link is not null)
        {
            return heading;
        }

        string?[] parts = [item.Warning, item.Title, Excerpt.Line(ToOneLine(item.Text), MaxTextLength)];
        return string.Join('\n', parts.Where(part => !string.IsNullOrEmpty(part)));
    }
}
