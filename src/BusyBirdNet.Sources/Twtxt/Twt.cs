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

    private static readonly DateTimeOffset LongHashesFrom = new(2026, 7, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Null if the line is not a time followed by text.</summary>
    public static Twt? Parse(string line)
    {
        // Some editors turn the tab into spaces.
        var (stamp, text) =
            Stamped().Match(line) is { Success: true, Groups: var parts }
                ? (parts["time"].Value + parts["zone"].Value, parts["text"].Value)
            : line.Split('\t', 2) is [var first, var rest] ? (first, rest)
            : ("", "");
        return text.Trim().Length > 0 && FeedDate.Parse(UnsignedZone().Replace(stamp.Trim(), "+")) is { } time
            ? new Twt(time, text)
            : null;
    }

    /// <summary>What replies call it.</summary>
    public string Hash(string feedUrl)
    {
        var time = Time.ToString(
            Time.Offset == TimeSpan.Zero ? "yyyy-MM-dd'T'HH:mm:ss'Z'" : "yyyy-MM-dd'T'HH:mm:sszzz",
            CultureInfo.InvariantCulture
        );
        var (blake, digest) = (new Blake2bDigest(256), new byte[32]);
        blake.BlockUpdate(Encoding.UTF8.GetBytes($"{feedUrl}\n{time}\n{Text}"));
        blake.DoFinal(digest);
        var bits = string.Concat(digest.Select(part => part.ToString("b8", CultureInfo.InvariantCulture))) + "0000";
        var letters = string.Concat(
            bits.Chunk(5)
                .Select(five => Base32[int.Parse(five, NumberStyles.BinaryNumber, CultureInfo.InvariantCulture)])
        );
        return Time < LongHashesFrom ? letters[^7..] : letters[..12];
    }

    /// <summary>The same wherever it is seen, though registries rewrite times and spaces and know a feed by either scheme.</summary>
    public string Id(string feedUrl) =>
        $"twtxt:{ShortHash.Of(Scheme().Replace(feedUrl, "").ToUpperInvariant())}:{Time.ToUnixTimeSeconds()}:{ShortHash.Of(Spaces().Replace(Text.Trim(), " "))}";

    [GeneratedRegex(
        @"^\s*(?<time>[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}[T ][0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?)(?<zone>Z|[+:-][0-9]{2}(:?[0-9]{2})?)?( *\t| +(?![^\t]{0,8}\t))(?<text>.*)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Stamped();

    // As in 21:49:18:05:00, which a wrong format string writes.
    [GeneratedRegex(@"(?<=[0-9]:[0-9]{2}:[0-9]{2}):(?=[0-9]{2}:[0-9]{2}$)")]
    private static partial Regex UnsignedZone();

    [GeneratedRegex(@"^https?://(www\.)?", RegexOptions.IgnoreCase)]
    private static partial Regex Scheme();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
