using System.Globalization;

namespace BusyBirdNet.Core.Text;

/// <summary>Fixes common flaws of UTF-8 JSON in place, so that errors still name the right line and byte.</summary>
internal static class JsonRepair
{
    private const byte Space = (byte)' ';
    private const byte RecordSeparator = 0x1E;

    // The lengths of \u or any other short escape, and of \uXXXX.
    private const int EscapePrefixLength = 2;
    private const int UnicodeEscapeLength = 6;

    /// <summary>Turns into spaces what tools leave between values or after the last one.</summary>
    public static void BlankSeparators(Span<byte> json)
    {
        BlankByteOrderMarks(json);
        BlankRecordSeparators(json);

        // DOS ends a file with U+001A, and some tools pad one with zeros.
        var contentLength = json.TrimEnd("\u001A\0"u8).Length;
        json[contentLength..].Fill(Space);
    }

    /// <summary>
    /// Replaces each escaped half of a surrogate pair that lacks its other half. Text cut in the middle of an emoji is
    /// common, and System.Text.Json throws whenever such a string is read.
    /// </summary>
    public static void ReplaceLoneSurrogates(Span<byte> json)
    {
        while (true)
        {
            var backslash = json.IndexOf((byte)'\\');
            if (backslash < 0 || backslash + EscapePrefixLength > json.Length)
            {
                return;
            }

            json = json[backslash..];
            var codeUnit = ReadUnicodeEscape(json);
            if (char.IsHighSurrogate(codeUnit) && char.IsLowSurrogate(ReadUnicodeEscape(json[UnicodeEscapeLength..])))
            {
                json = json[UnicodeEscapeLength..];
            }
            else if (char.IsSurrogate(codeUnit))
            {
                "fffd"u8.CopyTo(json[EscapePrefixLength..]);
            }

            json = json[EscapePrefixLength..];
        }
    }

    // Where files were joined, the byte-order mark of each later one starts a line.
    private static void BlankByteOrderMarks(Span<byte> json)
    {
        var lineBreakAndMark = "\n\uFEFF"u8;
        var index = json.IndexOf(lineBreakAndMark);
        while (index >= 0)
        {
            var end = index + lineBreakAndMark.Length;
            json[(index + 1)..end].Fill(Space);
            json = json[end..];
            index = json.IndexOf(lineBreakAndMark);
        }
    }

    // jq --seq starts the line of each value with a record separator.
    private static void BlankRecordSeparators(Span<byte> json)
    {
        var first = json.IndexOf(RecordSeparator);
        if (first < 0)
        {
            return;
        }

        for (var i = first; i < json.Length; i++)
        {
            var startsLine = i == 0 || json[i - 1] == '\n';
            if (startsLine && json[i] == RecordSeparator)
            {
                json[i] = Space;
            }
        }
    }

    /// <summary>The character of the <c>\uXXXX</c> that the bytes start with, or zero if there is none.</summary>
    private static char ReadUnicodeEscape(ReadOnlySpan<byte> json)
    {
        if (json.Length < UnicodeEscapeLength || !json.StartsWith("\\u"u8))
        {
            return '\0';
        }

        var digits = json[EscapePrefixLength..UnicodeEscapeLength];
        return ushort.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out var codeUnit) ? (char)codeUnit : '\0';
    }
}
