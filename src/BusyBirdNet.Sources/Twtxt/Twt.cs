using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using BusyBirdNet.Sources.Parsing;
using Org.BouncyCastle.Crypto.Digests;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>One post of a twtxt file.</summary>
/// <param name="Text">As in the file.</param>
internal sealed partial record Twt(DateTimeOffset Time, string Text)
{
    private const string Base32 = "abcdefghijklmnopqrstuvwxyz234567";
    private const int BitsPerDigit = 5;
    private const int DigestBits = 256;
    private const int ShortHashLength = 7;
    private const int LongHashLength = 12;

    private const string DatePart = "[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}";
    private const string ClockPart = "[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?";
    private const string ZonePart = "Z|[+:-][0-9]{2}(:?[0-9]{2})?";

    // Some editors turn the tab into spaces. Spaces count only if no tab follows soon after them.
    private const string Separator = @"( *\t| +(?![^\t]{0,8}\t))";

    private static readonly DateTimeOffset LongHashesFrom = new(2026, 7, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Null if the line is not a time followed by text.</summary>
    public static Twt? Parse(string line)
    {
        var (timestamp, text) = SplitLine(line);
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        var time = FeedDate.Parse(UnsignedZone().Replace(timestamp.Trim(), "+"));
        return time is null ? null : new Twt(time.Value, text);
    }

    /// <summary>The twt hash, by which replies name this post.</summary>
    public string Hash(string feedUrl)
    {
        var format = Time.Offset == TimeSpan.Zero ? "yyyy-MM-dd'T'HH:mm:ss'Z'" : "yyyy-MM-dd'T'HH:mm:sszzz";
        var time = Time.ToString(format, CultureInfo.InvariantCulture);
        var digits = ToBase32(Blake2b($"{feedUrl}\n{time}\n{Text}"));
        return Time < LongHashesFrom ? digits[^ShortHashLength..] : digits[..LongHashLength];
    }

    /// <summary>
    /// The status id. It is the same wherever the post is seen, though registries rewrite times and spaces and may know
    /// a feed by either scheme.
    /// </summary>
    public string Id(string feedUrl)
    {
        var feedHash = ShortHash.Of(SchemeAndWww().Replace(feedUrl, "").ToUpperInvariant());
        var textHash = ShortHash.Of(Spaces().Replace(Text.Trim(), " "));
        return $"twtxt:{feedHash}:{Time.ToUnixTimeSeconds()}:{textHash}";
    }

    private static (string Timestamp, string Text) SplitLine(string line)
    {
        var match = IsoTimeAndText().Match(line);
        if (match.Success)
        {
            return (match.Groups["time"].Value + match.Groups["zone"].Value, match.Groups["text"].Value);
        }

        return line.Split('\t', 2) is [var timestamp, var text] ? (timestamp, text) : ("", "");
    }

    private static byte[] Blake2b(string text)
    {
        var blake = new Blake2bDigest(DigestBits);
        var digest = new byte[blake.GetDigestSize()];
        blake.BlockUpdate(Encoding.UTF8.GetBytes(text));
        blake.DoFinal(digest);
        return digest;
    }

    private static string ToBase32(byte[] digest)
    {
        // Four zeros fill the digest's 256 bits up to a whole number of digits.
        var bits = string.Concat(digest.Select(part => part.ToString("b8", CultureInfo.InvariantCulture))) + "0000";
        return string.Concat(bits.Chunk(BitsPerDigit).Select(ToDigit));

        static char ToDigit(char[] bits) =>
            Base32[int.Parse(bits, NumberStyles.BinaryNumber, CultureInfo.InvariantCulture)];
    }

    [GeneratedRegex(
        $@"^\s*(?<time>{DatePart}[T ]{ClockPart})(?<zone>{ZonePart})?{Separator}(?<text>.*)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex IsoTimeAndText();

    // Matches a colon that stands for the zone's sign, as in 21:49:18:05:00, which a wrong format string writes.
    [GeneratedRegex(@"(?<=[0-9]:[0-9]{2}:[0-9]{2}):(?=[0-9]{2}:[0-9]{2}$)")]
    private static partial Regex UnsignedZone();

    [GeneratedRegex(@"^https?://(www\.)?", RegexOptions.IgnoreCase)]
    private static partial Regex SchemeAndWww();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
