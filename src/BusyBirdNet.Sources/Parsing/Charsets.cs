using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Turns a document's bytes into text. What the bytes show counts for more than what anyone declares.</summary>
internal static partial class Charsets
{
    private const int SampleLength = 32 * 1024;

    private static readonly Encoding Western = CodePage(1252);

    // Windows-1251, KOI8-R, Shift_JIS, EUC-JP, GB18030, EUC-KR, Big5.
    private static readonly Encoding[] Guesses =
    [
        Western,
        .. new[] { 1251, 20866, 932, 51932, 54936, 949, 950 }.Select(CodePage),
    ];

    /// <summary>The text, with <c>\n</c> for line ends and without the control characters that XML forbids.</summary>
    /// <param name="loneReturn">What a carriage return becomes that no line feed follows.</param>
    public static string Decode(ReadOnlySpan<byte> bytes, string? httpCharset, char loneReturn = '\n') =>
        Forbidden()
            .Replace(
                ToText(bytes, httpCharset).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', loneReturn),
                ""
            );

    /// <summary>The character that a byte is in Windows-1252.</summary>
    public static char AsWestern(byte value) => Western.GetString([value])[0];

    private static string ToText(ReadOnlySpan<byte> bytes, string? httpCharset)
    {
        // A document starts with ASCII, so zero bytes give the width away even without a byte-order mark.
        var wide = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, ..] => new UTF32Encoding(
                bigEndian: true,
                byteOrderMark: false
            ),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        if (wide is not null)
        {
            return wide.GetString(bytes);
        }

        bytes = bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[3..] : bytes;
        if (Ascii.IsValid(bytes) && bytes.IndexOf("\e$B"u8) >= 0)
        {
            return CodePage(50220).GetString(bytes);
        }

        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        var declaration = Declaration()
            .Match(Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 2048)]))
            .Groups["name"]
            .Value;

        // Western is what servers say when nobody has told them, so any other claim goes before it.
        Encoding[] declared =
        [
            .. new[] { Find(httpCharset), Find(declaration) }
                .OfType<Encoding>()
                .OrderBy(encoding => encoding.CodePage == Western.CodePage),
        ];
        return MendUtf8(bytes, validPerStray: declared.Length == 0 ? 1 : 3) ?? Choose(bytes, declared).GetString(bytes);
    }

    /// <summary>Reads UTF-8 into which some Western bytes were pasted; null if it is not mostly UTF-8.</summary>
    private static string? MendUtf8(ReadOnlySpan<byte> bytes, int validPerStray)
    {
        var text = new StringBuilder(bytes.Length);
        var (valid, stray) = (0, 0);
        Span<char> units = stackalloc char[2];
        while (!bytes.IsEmpty && stray < 100 + valid)
        {
            var status = Rune.DecodeFromUtf8(bytes, out var rune, out var length);
            if (status == OperationStatus.Done)
            {
                valid += length > 1 ? 1 : 0;
                text.Append(units[..rune.EncodeToUtf16(units)]);
            }
            else if (status == OperationStatus.InvalidData)
            {
                // Before an ellipsis or a tag, the start of a character is what is left of text cut by bytes.
                var cut =
                    length > 1
                    && (
                        bytes[length..].StartsWith("..."u8)
                        || bytes[length..].StartsWith("<"u8)
                        || bytes[length..].StartsWith("]]"u8)
                    );
                text.Append(cut ? "" : Western.GetString(bytes[..length]));
                stray += cut ? 1 : length;
            }

            bytes = bytes[length..];
        }

        return bytes.IsEmpty && valid >= stray * validPerStray ? text.ToString() : null;
    }

    /// <summary>The declared encoding, unless another reads far better.</summary>
    private static Encoding Choose(ReadOnlySpan<byte> bytes, Encoding[] declared)
    {
        var start = Math.Max(0, bytes.IndexOfAnyExceptInRange((byte)0, (byte)0x7F) - 1);
        var sample = bytes.Slice(start, Math.Min(SampleLength, bytes.Length - start)).ToArray();
        (Encoding Encoding, double Score) Best(IEnumerable<Encoding> encodings) =>
            encodings
                .Select(encoding => (encoding, Score: CharsetScorer.Score(encoding.GetString(sample))))
                .MaxBy(reading => reading.Score);

        var claimed = Best(declared.DefaultIfEmpty(Western));
        var guessed = Best(Guesses);
        return guessed.Score - claimed.Score >= (declared.Length == 0 ? 2 : 4) && claimed.Score < guessed.Score * 0.6
            ? guessed.Encoding
            : claimed.Encoding;
    }

    /// <summary>A legacy encoding by name, widened as browsers do. Unicode gives null, as the bytes have ruled it out.</summary>
    private static Encoding? Find(string? name) =>
        name?.Trim('"', '\'', ' ').ToLowerInvariant().Replace('_', '-') switch
        {
            null or "" => null,
            "iso-8859-1" or "iso8859-1" or "latin1" or "latin-1" or "ascii" or "us-ascii" => Western,
            "shift-jis" or "sjis" or "windows-31j" => CodePage(932),
            "gb2312" or "gbk" => CodePage(54936),
            "euc-kr" => CodePage(949),
            var label => (
                WindowsLabel().Match(label) is { Success: true } match
                    ? CodePagesEncodingProvider.Instance.GetEncoding(int.Parse(match.Groups["page"].ValueSpan, null))
                    : CodePagesEncodingProvider.Instance.GetEncoding(label)
            )
                is { } known
                ? CodePage(known.CodePage)
                : null,
        };

    private static Encoding CodePage(int number) =>
        CodePagesEncodingProvider.Instance.GetEncoding(
            number,
            EncoderFallback.ReplacementFallback,
            new DecoderReplacementFallback("\uFFFD")
        )!;

    [GeneratedRegex(
        @"<(\?xml[^>]*encoding|meta[^>]*charset)\s*=\s*[""']?(?<name>[\w-]+)",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Declaration();

    [GeneratedRegex("^(cp|win|windows|ms)-?(?<page>[0-9]{3,4})$", RegexOptions.ExplicitCapture)]
    private static partial Regex WindowsLabel();

    [GeneratedRegex(@"[\x00-\x08\x0B\x0C\x0E-\x1F\x7F\uFEFF\uFFFE\uFFFF]+")]
    private static partial Regex Forbidden();
}
