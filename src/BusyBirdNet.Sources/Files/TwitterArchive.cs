using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Files;

/// <summary>A file of Twitter's archive: a script that assigns one JSON array.</summary>
internal static partial class TwitterArchive
{
    public static bool Resembles(string head) => Assignment().IsMatch(head);

    /// <summary>Blanks the script around the array, so that an error still names the right line.</summary>
    public static Memory<byte> ToJson(Memory<byte> utf8)
    {
        var script = utf8.Span[..(utf8.Span.IndexOf((byte)'=') + 1)];
        if (
            Assignment().Match(Encoding.UTF8.GetString(script).TrimStart()).Groups["part"].Value
            is not ("" or "tweet" or "tweets" or "deleted_tweet" or "deleted_tweets" or "community_tweet")
                and var part
        )
        {
            throw new RefusedException(
                $"The file is the part {Excerpt.Quote(part)} of a Twitter archive; import its tweets.js."
            );
        }

        foreach (ref var letter in script)
        {
            letter = letter == '\n' ? letter : (byte)' ';
        }

        return utf8.TrimEnd(" \t\r\n;\u001A"u8);
    }

    // The second form is that of the first archives, with a file a month.
    [GeneratedRegex(
        @"^(window\.YTD\.(?<part>\w+)\.part[0-9]+|Grailbird\.data\.tweets_[0-9_]+)\s*=",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Assignment();
}
