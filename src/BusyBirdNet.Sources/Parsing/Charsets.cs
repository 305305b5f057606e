using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>Turns a document's bytes into text. What the bytes show counts for more than what is declared.</summary>
internal static partial class Charsets
{
    private const int DeclarationSearchBytes = 2048;
    private const int SampleBytes = 32 * 1024;

    // The reading of mixed UTF-8 is given up once its invalid bytes outnumber its valid characters by this many.
    private const int MaxExcessStrayBytes = 100;

    // A guess is used only if the expected encoding scores less than this share of the guess's score.
    private const double MaxExpectedShare = 0.6;

    private const string XmlDeclarationOrMeta = @"<(\?xml[^>]*encoding|meta[^>]*charset)";

    private static readonly Encoding Windows1252 = GetEncoding(CodePage.Windows1252);

    private static readonly Encoding[] Guesses =
    [
        Windows1252,
        GetEncoding(CodePage.Windows1251),
        GetEncoding(CodePage.Koi8R),
        GetEncoding(CodePage.ShiftJis),
        GetEncoding(CodePage.EucJp),
        GetEncoding(CodePage.Gb18030),
        GetEncoding(CodePage.EucKr),
        GetEncoding(CodePage.Big5),
    ];

    private static ReadOnlySpan<byte> Iso2022JpEscape => "\e$B"u8;

    /// <summary>The text, with <c>\n</c> for line ends and without the control characters that XML forbids.</summary>
    /// <param name="loneReturn">What replaces a carriage return that no line feed follows.</param>
    public static string Decode(ReadOnlySpan<byte> bytes, string? httpCharset, char loneReturn = '\n')
    {
        var text = DetectAndDecode(bytes, httpCharset);
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', loneReturn);
        return ForbiddenCharacters().Replace(text, "");
    }

    public static char FromWindows1252(byte value) => Windows1252.GetString([value])[0];

    private static string DetectAndDecode(ReadOnlySpan<byte> bytes, string? httpCharset)
    {
        if (DetectUtf16Or32(bytes) is { } wide)
        {
            return wide.GetString(bytes);
        }

        if (bytes.StartsWith(Encoding.UTF8.Preamble))
        {
            bytes = bytes[Encoding.UTF8.Preamble.Length..];
        }

        if (Ascii.IsValid(bytes) && bytes.IndexOf(Iso2022JpEscape) >= 0)
        {
            return GetEncoding(CodePage.Iso2022Jp).GetString(bytes);
        }

        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        // It takes more to overrule a declared encoding than to overrule none.
        var declared = FindDeclared(bytes, httpCharset);
        var minValidPerStray = declared.Length == 0 ? 1 : 3;
        return DecodeMostlyUtf8(bytes, minValidPerStray) ?? ChooseLegacyEncoding(bytes, declared).GetString(bytes);
    }

    // Each line has the byte-order mark, then the zero bytes of a document that starts with ASCII and has no mark.
    private static Encoding? DetectUtf16Or32(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, ..] => CreateBigEndianUtf32(),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static UTF32Encoding CreateBigEndianUtf32() => new(bigEndian: true, byteOrderMark: false);

    /// <summary>The legacy encodings that the server and the document name.</summary>
    private static Encoding[] FindDeclared(ReadOnlySpan<byte> bytes, string? httpCharset)
    {
        var start = Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, DeclarationSearchBytes)]);
        var documentCharset = Declaration().Match(start).Groups["name"].Value;
        Encoding?[] declared = [FindLegacyEncoding(httpCharset), FindLegacyEncoding(documentCharset)];

        // Latin-1 is what servers say when nobody has told them, so any other claim goes before it.
        return [.. declared.OfType<Encoding>().OrderBy(encoding => encoding.CodePage == CodePage.Windows1252)];
    }

    /// <summary>Reads UTF-8 into which stray Windows-1252 bytes were pasted; null if it is not mostly UTF-8.</summary>
    private static string? DecodeMostlyUtf8(ReadOnlySpan<byte> bytes, int minValidPerStray)
    {
        var text = new StringBuilder(bytes.Length);
        var validSequences = 0;
        var strayBytes = 0;
        Span<char> utf16 = stackalloc char[2];
        while (!bytes.IsEmpty && strayBytes < validSequences + MaxExcessStrayBytes)
        {
            var status = Rune.DecodeFromUtf8(bytes, out var rune, out var length);
            var sequence = bytes[..length];
            bytes = bytes[length..];
            if (status == OperationStatus.Done)
            {
                validSequences += length > 1 ? 1 : 0;
                text.Append(utf16[..rune.EncodeToUtf16(utf16)]);
            }
            else if (status == OperationStatus.InvalidData && length > 1 && StartsLikeEndOfText(bytes))
            {
                // This is the start of a character in text that was cut by bytes, so it is dropped.
                strayBytes++;
            }
            else if (status == OperationStatus.InvalidData)
            {
                text.Append(Windows1252.GetString(sequence));
                strayBytes += length;
            }
        }

        return bytes.IsEmpty && validSequences >= strayBytes * minValidPerStray ? text.ToString() : null;
    }

    private static bool StartsLikeEndOfText(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("..."u8) || bytes.StartsWith("<"u8) || bytes.StartsWith("]]"u8);

    /// <summary>The declared encoding, or else Windows-1252, unless another reads far better.</summary>
    private static Encoding ChooseLegacyEncoding(ReadOnlySpan<byte> bytes, Encoding[] declared)
    {
        var firstNonAscii = bytes.IndexOfAnyExceptInRange((byte)0, (byte)0x7F);
        var start = Math.Max(0, firstNonAscii - 1);
        var sample = bytes.Slice(start, Math.Min(SampleBytes, bytes.Length - start)).ToArray();
        var expected = FindBest(declared.DefaultIfEmpty(Windows1252), sample);
        var guessed = FindBest(Guesses, sample);

        var minLead = declared.Length == 0 ? 2 : 4;
        var guessIsFarBetter =
            guessed.Score - expected.Score >= minLead && expected.Score < guessed.Score * MaxExpectedShare;
        return guessIsFarBetter ? guessed.Encoding : expected.Encoding;
    }

    private static (Encoding Encoding, double Score) FindBest(IEnumerable<Encoding> encodings, byte[] sample) =>
        encodings
            .Select(encoding => (encoding, Score: CharsetScorer.Score(encoding.GetString(sample))))
            .MaxBy(reading => reading.Score);

    /// <summary>Widens an encoding as browsers do. Unicode gives null, as the bytes have ruled it out.</summary>
    private static Encoding? FindLegacyEncoding(string? name)
    {
        var label = name?.Trim('"', '\'', ' ').ToLowerInvariant().Replace('_', '-');
        return label switch
        {
            null or "" => null,
            "iso-8859-1" or "iso8859-1" or "latin1" or "latin-1" or "ascii" or "us-ascii" => Windows1252,
            "shift-jis" or "sjis" or "windows-31j" => GetEncoding(CodePage.ShiftJis),
            "gb2312" or "gbk" => GetEncoding(CodePage.Gb18030),
            "euc-kr" => GetEncoding(CodePage.EucKr),
            _ => FindInProvider(label),
        };
    }

    private static Encoding? FindInProvider(string label)
    {
        var numbered = WindowsLabel().Match(label);
        var encoding = numbered.Success
            ? CodePagesEncodingProvider.Instance.GetEncoding(int.Parse(numbered.Groups["page"].ValueSpan, null))
            : CodePagesEncodingProvider.Instance.GetEncoding(label);
        return encoding is null ? null : GetEncoding(encoding.CodePage);
    }

    /// <summary>An encoding that reads invalid bytes as U+FFFD, which the scorer counts against it.</summary>
    private static Encoding GetEncoding(int codePage) =>
        CodePagesEncodingProvider.Instance.GetEncoding(
            codePage,
            EncoderFallback.ReplacementFallback,
            new DecoderReplacementFallback("\uFFFD")
        )!;

    [GeneratedRegex(
        XmlDeclarationOrMeta + """\s*=\s*["']?(?<name>[\w-]+)""",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Declaration();

    [GeneratedRegex("^(cp|win|windows|ms)-?(?<page>[0-9]{3,4})$", RegexOptions.ExplicitCapture)]
    private static partial Regex WindowsLabel();

    [GeneratedRegex(@"[\x00-\x08\x0B\x0C\x0E-\x1F\x7F\uFEFF\uFFFE\uFFFF]+")]
    private static partial Regex ForbiddenCharacters();

    private static class CodePage
    {
        public const int ShiftJis = 932;
        public const int EucKr = 949;
        public const int Big5 = 950;
        public const int Windows1251 = 1251;
        public const int Windows1252 = 1252;
        public const int Koi8R = 20866;
        public const int Iso2022Jp = 50220;
        public const int EucJp = 51932;
        public const int Gb18030 = 54936;
    }
}
