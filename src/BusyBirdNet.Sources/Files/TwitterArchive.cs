using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Files;

/// <summary>A file of Twitter's archive: a script that assigns one JSON array.</summary>
internal static partial class TwitterArchive
{
    private const string ArchiveVariable = @"window\.YTD\.(?<part>\w+)\.part[0-9]+";

    // The first archives had a file for each month, and nothing but tweets.
    private const string MonthlyVariable = @"Grailbird\.data\.tweets_[0-9_]+";

    public static bool Resembles(string head) => Assignment().IsMatch(head);

    /// <summary>Blanks the script around the array in place, so that an error still names the right line.</summary>
    public static Memory<byte> ToJson(Memory<byte> utf8)
    {
        var assignment = utf8.Span[..(utf8.Span.IndexOf((byte)'=') + 1)];
        var part = Assignment().Match(Encoding.UTF8.GetString(assignment).TrimStart()).Groups["part"].Value;
        var holdsTweets = part is "" or "tweet" or "tweets" or "deleted_tweet" or "deleted_tweets" or "community_tweet";
        if (!holdsTweets)
        {
            throw new RefusedException(
                $"The file is the part {Excerpt.Quote(part)} of a Twitter archive; import its tweets.js."
            );
        }

        foreach (ref var character in assignment)
        {
            if (character != '\n')
            {
                character = (byte)' ';
            }
        }

        return utf8.TrimEnd(" \t\r\n;\u001A"u8);
    }

    [GeneratedRegex($@"^({ArchiveVariable}|{MonthlyVariable})\s*=", RegexOptions.ExplicitCapture)]
    private static partial Regex Assignment();
}
